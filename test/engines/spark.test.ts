import { expect, test } from 'vitest';
import { PortableRunner } from '../../src/runners/portable/portable-runner.js';
import { conformance } from '../runners/conformance.js';
import { startService } from '../support/service.js';
import {
  expectEveryRowOnce,
  fixtures,
  killAndReplace,
  startWorker,
  stuckRun,
} from './support/append.js';
import { useSpark } from './support/use-engine.js';

const spark = useSpark();

conformance(new PortableRunner({ threads: 2 }), { env: () => spark.env, graphs: 0 });

test('a dead worker, which Spark does not notice, leads to another attempt', async () => {
  const worker = await startWorker();
  const settings = { HEADGATE_WORKER_ENDPOINT: worker.address, HEADGATE_SILENCE_SECONDS: '10' };
  const service = await startService({ ...spark.env, ...fixtures, ...settings });
  const { path } = await stuckRun(service);
  await killAndReplace(worker);
  expect(await expectEveryRowOnce(service, path)).toMatchObject({ code: 'worker_lost' });
});
