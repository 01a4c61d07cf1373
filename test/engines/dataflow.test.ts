import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { DataflowApi } from '../../src/runners/dataflow/api.js';
import { fileSystemFor } from '../../src/io/files/file-systems.js';
import { useGcs } from '../support/emulators/gcs.js';
import { queryRows, startService } from '../support/service.js';
import { useTool } from '../support/tools.js';
import { eventually, fixtures, stuckRun } from './support/append.js';
import { startDataflowOnPrism } from './support/dataflow-on-prism.js';
import { installDataflowPeer } from './support/install.js';
import { usePrism } from './support/use-engine.js';

const IMAGE = 'europe-docker.pkg.dev/shop/images/headgate:1';
const ACCOUNT = 'workers@shop.iam.gserviceaccount.com';
const TOKEN = 'a-secret-that-only-the-service-has';

const prism = usePrism();
const gcs = useGcs();

beforeAll(async () => {
  const headers = { 'content-type': 'application/json' };
  await fetch(`${gcs.url}/storage/v1/b`, { method: 'POST', headers, body: '{"name":"bucket"}' });
});

async function setUp(both = {}, imageOnly = {}) {
  const dataflow = await startDataflowOnPrism(prism, { ...gcs.env, ...both, ...imageOnly });
  const service = await startService({
    ...{ ...gcs.env, ...dataflow.env, ...both },
    GOOGLE_CLOUD_PROJECT: 'shop',
    HEADGATE_BUCKET: 'bucket',
    HEADGATE_RUNNER: 'dataflow',
    HEADGATE_DATAFLOW_IMAGE: IMAGE,
    HEADGATE_DATAFLOW_SERVICE_ACCOUNT: ACCOUNT,
    HEADGATE_WEBHOOK_SECRET: TOKEN,
  });
  return { dataflow, service };
}

const objects = () => fileSystemFor('gs://bucket', gcs).list('gs://bucket/**');

test('a staged pipeline runs on a booted worker, and gives what the local runner does', async () => {
  const { dataflow, service } = await setUp();
  const run = await service.run('author-wordcount');
  const { id } = dataflow.jobs[0]!;
  expect(run).toMatchObject({
    error: null,
    remote: {
      id,
      url: `https://console.cloud.google.com/dataflow/jobs/us-central1/${id}?project=shop`,
    },
  });
  expect(JSON.stringify(dataflow.requests) + String(dataflow.staged)).not.toContain(TOKEN);

  await service.run('author-wordcount', { table: 'Books.local' }, { runner: 'local' });
  const rowsOf = (table: string) =>
    queryRows(`SELECT * FROM Books.${table} ORDER BY ALL`, service.env);
  expect(run.outputs[0].rows).toBeGreaterThan(100);
  expect(await rowsOf('author_wordcount')).toEqual(await rowsOf('local'));
  await eventually(async () => expect(await objects()).toEqual([]));
});

test('a cancel reaches the job', async () => {
  const { dataflow, service } = await setUp(fixtures);
  const { path } = await stuckRun(service, { runner: 'dataflow' });
  await service.post(`${path}/cancel`);
  await eventually(async () =>
    expect(dataflow.requests.filter(({ method }) => method === 'PUT')).toMatchObject([
      { body: { requestedState: 'JOB_STATE_CANCELLED' } },
    ]),
  );
});

test("a failed job's messages become the run's error", async () => {
  const { service } = await setUp(fixtures, { HEADGATE_PIPELINES: '' });
  const { error } = await service.run('append', {}, { maxAttempts: 1 });
  expect(error).toMatchObject({
    code: 'engine_failed',
    message: expect.stringContaining('Set HEADGATE_PIPELINES'),
  });
});

describe("against Google's API definition and Beam's Python SDK", () => {
  const peer = useTool(installDataflowPeer);
  const judge = (given) =>
    JSON.parse(
      execFileSync(peer.python, [join(import.meta.dirname, 'support/dataflow-peer.py')], {
        input: JSON.stringify(given),
        encoding: 'utf8',
        stdio: 'pipe',
      }),
    );

  test('every request is defined, and the job is the one that Beam would create', async () => {
    const { dataflow, service } = await setUp();
    const options = { region: 'europe-west1', jobName: 'counts', maxNumWorkers: 7 };
    const { remote } = await service.run('wordcount', {}, options);
    const api = new DataflowApi({ project: 'shop', region: options.region }, dataflow.env);
    await Promise.all([
      api.activeNamed('counts'),
      api.get(remote.id, 'JOB_VIEW_ALL'),
      api.errors(remote.id),
      api.cancel(remote.id),
    ]);

    const flags = Object.entries({
      project: 'shop',
      region: 'europe-west1',
      job_name: 'counts',
      max_num_workers: 7,
      service_account_email: ACCOUNT,
      staging_location: 'gs://bucket/dataflow',
      temp_location: 'gs://bucket/temp',
    }).map(([name, value]) => `--${name}=${value}`);
    const given = {
      requests: dataflow.requests,
      pipeline: dataflow.staged[0]!.toString('base64'),
      flags,
    };
    const [ours, beams] = [dataflow.jobs[0]!.request, judge(given)];

    // What names the SDK, or is made unique to a job, has to differ.
    const temp = expect.stringMatching(/^storage\.googleapis\.com\/bucket\/temp\/./);
    const pipelineUrl = expect.stringMatching(
      /^gs:\/\/bucket\/dataflow\/counts\.[^/]+\/pipeline\.pb$/,
    );
    const { project, region, experiments, pipelineProtoHash } =
      beams.environment.sdkPipelineOptions.options;
    const tempLocation = expect.stringMatching(/^gs:\/\/bucket\/temp\/./);
    expect(beams.environment).toMatchObject({
      tempStoragePrefix: temp,
      sdkPipelineOptions: { options: { pipelineUrl } },
    });
    expect(ours).toEqual({
      ...beams,
      clientRequestId: expect.any(String),
      environment: {
        ...beams.environment,
        userAgent: { name: 'Headgate', version: expect.any(String) },
        tempStoragePrefix: temp,
        sdkPipelineOptions: {
          options: { project, region, experiments, pipelineProtoHash, pipelineUrl, tempLocation },
        },
      },
    });

    const misspelt = { ...dataflow.requests[0], body: { ...ours, enviroment: {} } };
    expect(() => judge({ ...given, requests: [misspelt] })).toThrow('no field named "enviroment"');
  });
});
