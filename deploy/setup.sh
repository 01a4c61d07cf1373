#!/usr/bin/env bash
# Run once: makes the accounts, the bucket, the run store and the datasets, with the least roles.
# Usage: PROJECT=my-project deploy/setup.sh DATASET...
source "$(dirname "$0")/common.sh"
: "${1:?Name the BigQuery datasets that your pipelines write.}"

gcloud services enable run.googleapis.com cloudbuild.googleapis.com \
  artifactregistry.googleapis.com firestore.googleapis.com datastore.googleapis.com \
  bigquery.googleapis.com cloudscheduler.googleapis.com pubsub.googleapis.com

gcloud iam service-accounts create "$SERVICE"
gcloud iam service-accounts create "$SERVICE-caller"

gcloud firestore databases describe >/dev/null 2>&1 ||
  gcloud firestore databases create --type=datastore-mode --location="$REGION"
gcloud datastore indexes create "$(dirname "$0")/index.yaml" --quiet

# These two roles cannot be granted on anything narrower than the project.
for role in roles/datastore.user roles/bigquery.jobUser; do
  gcloud projects add-iam-policy-binding "$PROJECT" --member="serviceAccount:$RUNNER" \
    --role="$role" --condition=None
done

gcloud storage buckets create "gs://$BUCKET" --location="$REGION" --uniform-bucket-level-access
gcloud storage buckets add-iam-policy-binding "gs://$BUCKET" --member="serviceAccount:$RUNNER" \
  --role=roles/storage.objectUser

for dataset in "$@"; do
  bq query --project_id="$PROJECT" --location="$REGION" --use_legacy_sql=false "
    CREATE SCHEMA IF NOT EXISTS \`$dataset\`;
    GRANT \`roles/bigquery.dataEditor\` ON SCHEMA \`$dataset\` TO 'serviceAccount:$RUNNER'"
done
