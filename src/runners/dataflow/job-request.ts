import { create, toBinary } from '@bufbuild/protobuf';
import { DockerPayloadSchema } from '../portable/generated/beam_runner_api_pb.js';
import { ENVIRONMENT_ID, type WorkerEnvironment } from '../portable/submit/translate.js';
import type { Place } from './api.js';

/** One container for each machine, rather than for each core. */
const CAPABILITIES = ['beam:protocol:multi_core_bundle_processing:v1'];

const EXPERIMENTS = [
  'beam_fn_api',
  'use_unified_worker',
  'use_runner_v2',
  'use_portable_job_submission',
  'use_multiple_sdk_containers',
];

export interface JobFacts extends Place {
  readonly name: string;
  /** The same on every try to create this job, and unique to it. */
  readonly clientRequestId: string;
  readonly maxNumWorkers: number;
  readonly image: string;
  readonly serviceAccount: string | undefined;
  readonly tempLocation: string;
  readonly pipelineUrl: string;
  /** SHA-256, in hex. */
  readonly pipelineProtoHash: string;
  readonly headgateVersion: string;
}

export function containerOf(containerImage: string): WorkerEnvironment {
  const payload = toBinary(DockerPayloadSchema, create(DockerPayloadSchema, { containerImage }));
  return { urn: 'beam:env:docker:v1', payload, capabilities: CAPABILITIES };
}

/** The body of `jobs.create`. It lists no steps, as Dataflow reads them from the staged pipeline. */
export function jobRequest(facts: JobFacts) {
  const { name, clientRequestId, project, region, image, maxNumWorkers, tempLocation } = facts;
  const { pipelineUrl, pipelineProtoHash } = facts;
  return {
    name,
    type: 'JOB_TYPE_BATCH',
    clientRequestId,
    environment: {
      version: { job_type: 'FNAPI_BATCH', major: '8' },
      userAgent: { name: 'Headgate', version: facts.headgateVersion },
      tempStoragePrefix: tempLocation.replace('gs://', 'storage.googleapis.com/'),
      clusterManagerApiService: 'compute.googleapis.com',
      dataset: 'bigquery.googleapis.com/cloud_dataflow',
      serviceAccountEmail: facts.serviceAccount,
      experiments: EXPERIMENTS,
      sdkPipelineOptions: {
        options: {
          project,
          region,
          tempLocation,
          pipelineUrl,
          pipelineProtoHash,
          experiments: EXPERIMENTS,
        },
      },
      workerPools: [
        {
          kind: 'harness',
          autoscalingSettings: { maxNumWorkers },
          workerHarnessContainerImage: image,
          sdkHarnessContainerImages: [
            { containerImage: image, environmentId: ENVIRONMENT_ID, capabilities: CAPABILITIES },
          ],
        },
      ],
    },
  };
}
