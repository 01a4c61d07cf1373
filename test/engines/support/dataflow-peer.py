"""Judges a Dataflow job's requests by Google's published API and by Apache Beam's Python SDK.

Reads {"requests": [{method, url, body}], "pipeline": BASE64, "flags": [...]} on standard input.
Fails if a request is not one that the API defines. Prints the job that Beam would create.
"""

import base64
import hashlib
import json
import sys
from urllib.parse import parse_qsl, urlsplit

from apache_beam.options.pipeline_options import PipelineOptions
from apache_beam.portability.api import beam_runner_api_pb2
from apache_beam.runners.dataflow import dataflow_runner
from apache_beam.runners.dataflow.internal import apiclient
from google.api_core import path_template
from google.cloud import dataflow
from google.cloud.dataflow_v1beta3.services.jobs_v1_beta3.transports import rest_base as jobs
from google.cloud.dataflow_v1beta3.services.messages_v1_beta3.transports import rest_base as messages
from google.protobuf.json_format import ParseDict

JOBS = jobs._BaseJobsV1Beta3RestTransport
METHODS = [
    (JOBS._BaseCreateJob, dataflow.CreateJobRequest),
    (JOBS._BaseGetJob, dataflow.GetJobRequest),
    (JOBS._BaseListJobs, dataflow.ListJobsRequest),
    (JOBS._BaseUpdateJob, dataflow.UpdateJobRequest),
    (messages._BaseMessagesV1Beta3RestTransport._BaseListJobMessages, dataflow.ListJobMessagesRequest),
]


def check(method, url, body):
    """Parsing refuses an unknown field, a wrong type and an unknown enum value."""
    _, _, path, query, _ = urlsplit(url)
    for stub, request in METHODS:
        for route in stub._get_http_options():
            if route["method"] == method.lower() and path_template.validate(route["uri"], path):
                fields = dict(parse_qsl(query), **({route["body"]: body} if body else {}))
                return ParseDict(fields, request.pb()())
    sys.exit(f"The API has no {method} {path}")


given = json.load(sys.stdin)
for each in given["requests"]:
    check(**each)

staged = base64.b64decode(given["pipeline"])
options = PipelineOptions(given["flags"])
dataflow_runner._check_and_add_missing_options(options)
# This also validates the pipeline's graph.
job = apiclient.Job(options, beam_runner_api_pb2.Pipeline.FromString(staged))
job.proto.environment = apiclient.Environment(
    packages=[],
    options=options,
    environment_version=apiclient._FNAPI_ENVIRONMENT_MAJOR_VERSION,
    proto_pipeline_staged_url=f"{job.google_cloud_options.staging_location}/pipeline.pb",
    proto_pipeline=job.proto_pipeline,
    pipeline_proto_hash=hashlib.sha256(staged).hexdigest(),
).proto
print(job.json())
