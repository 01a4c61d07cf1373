#!/usr/bin/env bash
# Starts a pipeline for each message on a topic of its own. With a prefix, every new object under
# that prefix of the bucket sends such a message.
# Usage: PROJECT=my-project deploy/pubsub.sh wordcount [incoming/]
source "$(dirname "$0")/common.sh"
pipeline=${1:?Name the pipeline.}
topic=$SERVICE-$pipeline

# Pub/Sub signs its pushes as the caller, and is allowed to do so for that account alone.
gcloud iam service-accounts add-iam-policy-binding "$CALLER" \
  --member="serviceAccount:service-$PROJECT_NUMBER@gcp-sa-pubsub.iam.gserviceaccount.com" \
  --role=roles/iam.serviceAccountTokenCreator

gcloud pubsub topics create "$topic"
gcloud pubsub subscriptions create "$topic" --topic="$topic" --expiration-period=never \
  --ack-deadline=60 --min-retry-delay=10s --max-retry-delay=600s \
  --push-endpoint="$URL/services/v1/pubsub/$pipeline" \
  --push-auth-service-account="$CALLER" --push-auth-token-audience="$URL"

# Without a prefix, the pipeline's own staged files would start it again.
if [ -n "${2:-}" ]; then
  gcloud storage buckets notifications create "gs://$BUCKET" --topic="$topic" \
    --event-types=OBJECT_FINALIZE --object-prefix="$2"
fi
