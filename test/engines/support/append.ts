// For tests that break something while `fixtures/append.ts` is stuck.
import { join } from 'node:path';
import { expect, vi } from 'vitest';
import { queryRows, spawnCli } from '../../support/service.js';

export const fixtures = { HEADGATE_PIPELINES: join(import.meta.dirname, '../fixtures') };

export const eventually = <T>(check: () => Promise<T>) =>
  vi.waitFor(check, { timeout: 200_000, interval: 200 });

/** Triggers a run, and waits until it is stuck with some of its rows staged. */
export async function stuckRun(service, options = {}) {
  const { body } = await service.post('/pipelines/append/runs', {
    options: { runner: 'portable', maxNumWorkers: 2, maxAttempts: 6, ...options },
  });
  const path = `/runs/${body.id}`;
  return eventually(async () => {
    const { body: run } = await service.get(path);
    const log = JSON.stringify((await service.get(`${path}/logs`)).body);
    expect(log).toContain('stuck in process');
    expect(run.steps.find(({ name }) => name === 'Load').in).toBeGreaterThan(1000);
    return { path, remote: run.remote, pid: Number(/stuck in process (\d+)/.exec(log)![1]) };
  });
}

/** Waits for the run to succeed at a later attempt, and gives what ended the first. */
export async function expectEveryRowOnce(service, path: string) {
  const { body: run } = await service.get(`${path}?wait=280`);
  expect(run).toMatchObject({ state: 'succeeded', outputs: [{ rows: 20_000 }] });
  expect(run.attempt).toBeGreaterThan(1);
  const sql = 'SELECT count(*) AS total, count(DISTINCT n) AS different FROM Test.numbers';
  expect(await queryRows(sql, service.env)).toEqual([{ total: 20_000, different: 20_000 }]);
  return run.earlierErrors[0];
}

/** `headgate worker`, until the test ends. */
export async function startWorker(address = '127.0.0.1:0', env = {}) {
  const [host, port] = address.split(':');
  const cli = spawnCli(['worker', '--host', host!, '--port', port!], {
    ...fixtures,
    HEADGATE_THREADS: '2',
    ...env,
  });
  const [, listening] = await cli.printed(/listening at (\S+)/);
  return { ...cli, address: listening! };
}

/** Kills a worker and starts another in its place, as a container's supervisor would. */
export async function killAndReplace(worker: Awaited<ReturnType<typeof startWorker>>) {
  worker.child.kill('SIGKILL');
  await worker.exited;
  await startWorker(worker.address);
}
