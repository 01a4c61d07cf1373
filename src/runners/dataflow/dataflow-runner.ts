import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { toBinary } from '@bufbuild/protobuf';
import { fileSystemFor } from '../../io/files/file-systems.js';
import { isGcs } from '../../io/files/locations.js';
import type { RunContext } from '../../model/context.js';
import { HeadgateError } from '../../model/errors.js';
import { readSettings } from '../../model/settings.js';
import { packageRoot } from '../../package-root.js';
import { Workforce, type WorkforceOptions } from '../local/workforce.js';
import { PipelineSchema, type Pipeline } from '../portable/generated/beam_runner_api_pb.js';
import { runRemotely, stopRemote } from '../portable/submit/run-remotely.js';
import type { Job, JobObserver, JobResult, RemoteJob, Runner } from '../runner.js';
import { DataflowApi } from './api.js';
import { createJob, requestIdOf } from './create-job.js';
import { DataflowJobs } from './dataflow-jobs.js';
import { containerOf, jobRequest, type JobFacts } from './job-request.js';
import { dataflowSettings } from './settings.js';

type Facts = Omit<JobFacts, 'pipelineProtoHash'>;

/** Runs jobs on Google Cloud Dataflow. */
export class DataflowRunner implements Runner {
  readonly #workforce: Workforce;

  constructor(options?: WorkforceOptions) {
    this.#workforce = new Workforce(options);
  }

  async run(job: Job, observer: JobObserver): Promise<JobResult> {
    const { env } = job.context;
    const facts = factsOf(job);
    const api = new DataflowApi(facts, env);
    try {
      return await runRemotely(job, observer, {
        cluster: new DataflowJobs(api),
        submit: (pipeline) => submit(api, pipeline, facts, job.context),
        staffing: { environment: containerOf(facts.image) },
        workforce: this.#workforce,
      });
    } finally {
      const { pipelineUrl } = facts;
      await fileSystemFor(pipelineUrl, { env })
        .remove(pipelineUrl)
        .catch(() => undefined);
    }
  }

  async abandon(remote: RemoteJob, context: RunContext): Promise<void> {
    const { project, region } = remote.handle as { project: string; region: string };
    await stopRemote(
      new DataflowJobs(new DataflowApi({ project, region }, context.env)),
      remote,
      context,
    );
  }

  close(): Promise<void> {
    return this.#workforce.close();
  }
}

function factsOf({ context, cluster }: Job): Facts {
  const settings = readSettings(dataflowSettings, context.env);
  const { HEADGATE_DATAFLOW_IMAGE: image = '', HEADGATE_DATAFLOW_SERVICE_ACCOUNT: serviceAccount } =
    settings;
  const { project = '', stagingFolder } = context;
  const { jobName: name, region, maxNumWorkers, stagingLocation = '' } = cluster;
  const missing = [
    !project && 'a project (GOOGLE_CLOUD_PROJECT)',
    !image && 'a worker image (HEADGATE_DATAFLOW_IMAGE)',
    !(isGcs(stagingLocation) && isGcs(stagingFolder)) &&
      'a stagingLocation and a tempLocation on gs:// (HEADGATE_BUCKET)',
  ].filter(Boolean);
  if (missing.length > 0)
    throw new HeadgateError(
      'invalid_config',
      `The Dataflow runner needs ${missing.join(', and ')}.`,
    );

  const clientRequestId = requestIdOf(context);
  const manifest = JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8')) as {
    version: string;
  };
  return {
    ...{ name, project, region, maxNumWorkers, image, serviceAccount, clientRequestId },
    // The staging folder lies under tempLocation, and is removed when the run ends.
    tempLocation: `${stagingFolder}/dataflow`,
    pipelineUrl: `${stagingLocation.replace(/\/+$/, '')}/${name}.${clientRequestId}/pipeline.pb`,
    headgateVersion: manifest.version,
  };
}

async function submit(
  api: DataflowApi,
  pipeline: Pipeline,
  facts: Facts,
  context: RunContext,
): Promise<RemoteJob> {
  const { project, region, pipelineUrl } = facts;
  const bytes = toBinary(PipelineSchema, pipeline);
  await fileSystemFor(pipelineUrl, context).put(pipelineUrl, Readable.from([bytes]));
  const pipelineProtoHash = createHash('sha256').update(bytes).digest('hex');
  const { id } = await createJob(api, jobRequest({ ...facts, pipelineProtoHash }), context);
  const page = `${region}/${encodeURIComponent(id)}?project=${encodeURIComponent(project)}`;
  return {
    id,
    url: `https://console.cloud.google.com/dataflow/jobs/${page}`,
    handle: { project, region },
  };
}
