# App Engine flexible environment. Fill in PROJECT and PROJECT_NUMBER, then: gcloud app deploy
# The runtime is `custom` because gcloud refuses `nodejs` beside a Dockerfile.
runtime: custom
env: flex

resources:
  cpu: 2
  memory_gb: 4

manual_scaling:
  instances: 1

liveness_check:
  path: /health
readiness_check:
  path: /ready

env_variables:
  # An instance's disk is lost when it restarts, so runs and tables must be kept elsewhere.
  HEADGATE_STORE: datastore
  HEADGATE_WAREHOUSE: bigquery
  HEADGATE_BUCKET: PROJECT-headgate
  HEADGATE_AUTH: iap,cron
  HEADGATE_IAP_AUDIENCE: /projects/PROJECT_NUMBER/apps/PROJECT
