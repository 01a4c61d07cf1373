#!/usr/bin/env bash
# Starts a pipeline on a schedule.
# Usage: PROJECT=my-project deploy/scheduler.sh author-wordcount '0 3 * * *' ['{"params": {...}}']
source "$(dirname "$0")/common.sh"
pipeline=${1:?Name the pipeline.}
schedule=${2:?Give the schedule, in the form of crontab.}

# Retries are safe: each slot makes one run, however often it is sent.
gcloud scheduler jobs create http "$SERVICE-$pipeline" --location="$REGION" \
  --schedule="$schedule" --max-retry-attempts=5 \
  --uri="$URL/services/v1/pipelines/$pipeline/runs" --http-method=post --message-body="${3:-"{}"}" \
  --oidc-service-account-email="$CALLER" --oidc-token-audience="$URL"
