import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { scratchFolder } from '../support/context.js';
import { queryRows, startService } from '../support/service.js';
import { expectedLines, needsShared, shared, sortedBytewise } from '../support/shared.js';
import {
  eventually,
  expectEveryRowOnce,
  fixtures,
  killAndReplace,
  startWorker,
  stuckRun,
} from './support/append.js';
import { startFlinkCluster } from './support/flink-cluster.js';
import { useEngine } from './support/use-engine.js';

vi.setConfig({ testTimeout: 400_000 });

const flink = useEngine(startFlinkCluster);
const startWorkers = () =>
  Promise.all(flink.workerAddresses.map((address) => startWorker(address)));

test.for([
  { pipeline: 'wordcount', input: 'books/*/*.txt' },
  { pipeline: 'author-wordcount', input: 'books/*/*.txt' },
  { pipeline: 'visits', input: 'visits/visits.csv' },
  { pipeline: 'access-log', input: 'logs/access.log' },
])("two workers give Beam's answer for $pipeline", async ({ pipeline, input }, context) => {
  needsShared(context);
  const workers = await startWorkers();
  const folder = scratchFolder();
  const service = await startService({
    ...flink.env,
    HEADGATE_ROOTS: `${shared},${folder}`,
    HEADGATE_SPLIT_BYTES: '50000',
  });
  const isTable = pipeline === 'author-wordcount';
  const params = {
    input: join(shared, 'data', input),
    ...(!isTable && { output: join(folder, 'out') }),
  };
  const run = await service.run(pipeline, params, { runner: 'portable' });
  expect(run).toMatchObject({ error: null, state: 'succeeded', attempt: 1 });

  const lines = isTable
    ? (await queryRows('SELECT author, word, cnt FROM Books.author_wordcount', service.env)).map(
        (row) => Object.values(row).join(','),
      )
    : readdirSync(folder).flatMap((name) =>
        readFileSync(join(folder, name), 'utf8').split(/\r?\n/).slice(0, -1),
      );
  expect(sortedBytewise(lines)).toEqual(expectedLines(pipeline));

  const log = JSON.stringify((await service.get(`/runs/${run.id}/logs`)).body);
  for (const { child } of workers)
    expect(log).toMatch(new RegExp(`process ${child.pid}\\) ran [1-9]\\d* bundle`));
});

test('a worker killed during an append leaves every row once', async () => {
  const workers = await startWorkers();
  const service = await startService({ ...flink.env, ...fixtures });
  const { path, pid } = await stuckRun(service);
  await killAndReplace(workers.find(({ child }) => child.pid === pid)!);
  expect(await expectEveryRowOnce(service, path)).toMatchObject({ code: 'engine_failed' });
});

test('a cancel ends the job on the cluster, which Beam alone does not', async () => {
  await startWorkers();
  const service = await startService({ ...flink.env, ...fixtures });
  const { path } = await stuckRun(service, { jobName: 'to-cancel' });
  const state = async () =>
    (await flink.jobs()).find(({ name }) => name.startsWith('to-cancel'))?.state;
  expect(await state()).toBe('RUNNING');
  await service.post(`${path}/cancel`);
  await eventually(async () => expect(await state()).toMatch(/^(FAILED|CANCELED)$/));
});
