# App Engine cron. It sends a GET, so params go in the query.
cron:
  - description: Loads the authors' word counts each night
    url: /services/v1/pipeline_trigger?pipeline=author-wordcount
    schedule: every day 03:00
    timezone: Etc/UTC
    retry_parameters:
      job_retry_limit: 5
      min_backoff_seconds: 10
