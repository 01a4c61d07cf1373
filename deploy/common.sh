# shellcheck shell=bash
# The names that the scripts beside this one share.
set -euo pipefail

: "${PROJECT:?Set PROJECT to the id of your Google Cloud project.}"
REGION=${REGION:-us-central1}
SERVICE=${SERVICE:-headgate}
BUCKET=${BUCKET:-$PROJECT-$SERVICE}
export CLOUDSDK_CORE_PROJECT=$PROJECT

# The service runs as one account. Scheduler and Pub/Sub call it as another, which holds no data.
RUNNER=$SERVICE@$PROJECT.iam.gserviceaccount.com
CALLER=$SERVICE-caller@$PROJECT.iam.gserviceaccount.com
PROJECT_NUMBER=$(gcloud projects describe "$PROJECT" --format='value(projectNumber)')
URL=https://$SERVICE-$PROJECT_NUMBER.$REGION.run.app
