// The life of a remote run, through the real service and command line.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { JobServer } from '../../src/runners/portable/job-server.js';
import { scratchFolder } from '../support/context.js';
import { runCli, spawnService, startService } from '../support/service.js';
import {
  eventually,
  expectEveryRowOnce,
  fixtures,
  startWorker,
  stuckRun,
} from './support/append.js';
import { startPrism } from './support/servers.js';
import { usePrism } from './support/use-engine.js';

const prism = usePrism();

async function stateOf(remote) {
  const server = new JobServer(prism.host, 0);
  return server.state(remote).finally(() => server.close());
}

const expectStopped = (remote) =>
  eventually(async () => expect(await stateOf(remote)).toMatch(/cancelled|failed/));

test('`run --runner portable` records the job, and leaves nothing staged', async () => {
  const data = scratchFolder();
  const { code, stdout, stderr } = await runCli(
    ['run', 'wordcount', '--runner', 'portable', '--json'],
    { ...prism.env, HEADGATE_DATA: data },
  );
  expect(code, stderr).toBe(0);
  const { remote, outputs } = JSON.parse(stdout);
  expect(outputs[0].rows).toBeGreaterThan(100);
  expect(await stateOf(remote)).toBe('done');
  expect(readdirSync(join(data, 'temp'), { recursive: true })).toEqual([]);
});

test('a timeout stops the job', async () => {
  const service = await startService({ ...prism.env, ...fixtures });
  const run = await service.run(
    'append',
    {},
    { runner: 'portable', timeoutSeconds: 8, maxAttempts: 1 },
  );
  expect(run).toMatchObject({ state: 'failed', error: { code: 'timeout' }, outputs: [] });
  await expectStopped(run.remote);
});

test('after a crash, the service stops the job that it left and starts over', async () => {
  const worker = await startWorker();
  const first = await spawnService({
    ...prism.env,
    ...fixtures,
    HEADGATE_WORKER_ENDPOINT: worker.address,
    HEADGATE_LEASE_SECONDS: '5',
  });
  const { path, remote } = await stuckRun(first);
  first.child.kill('SIGKILL');
  await first.exited;
  expect(await stateOf(remote)).toBe('running');

  await expectEveryRowOnce(await spawnService(first.env), path);
  await expectStopped(remote);
});

test('a job server that dies fails the run with its address', async () => {
  const doomed = await startPrism();
  onTestFinished(doomed.stop);
  const service = await startService({
    ...doomed.env,
    ...fixtures,
    HEADGATE_SILENCE_SECONDS: '10',
  });
  const { path } = await stuckRun(service, { maxAttempts: 2 });
  await doomed.stop();
  expect((await service.get(`${path}?wait=100`)).body).toMatchObject({
    state: 'failed',
    attempt: 2,
    error: { code: 'engine_unreachable', message: expect.stringContaining(doomed.host) },
  });
});

test('a worker that lacks the pipeline says how to give it one', async () => {
  const worker = await startWorker(undefined, { HEADGATE_PIPELINES: '' });
  const service = await startService({
    ...prism.env,
    ...fixtures,
    HEADGATE_WORKER_ENDPOINT: worker.address,
  });
  const { error } = await service.run('append', {}, { runner: 'portable', maxAttempts: 1 });
  expect(error.message).toContain('Set HEADGATE_PIPELINES on every worker');
});
