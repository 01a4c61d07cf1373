import { existsSync, readdirSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { LocalRunner } from '../../../src/runners/local/local-runner.js';
import { runContext } from '../../support/context.js';
import { runJob } from '../run-job.js';

const runner = new LocalRunner({ threads: 2, memoryMb: 6 });
afterAll(() => runner.close());

const count = 40_000;
const half = count / 2;

/** Spill files have no name, so one that leaked would show only as an open descriptor. */
function openFilesIn(folder: string) {
  return readdirSync('/proc/self/fd')
    .map((fd) => (existsSync(`/proc/self/fd/${fd}`) ? readlinkSync(`/proc/self/fd/${fd}`) : ''))
    .filter((target) => target.startsWith(folder));
}

test('group, join and distinct are right when they outgrow the budget', async () => {
  const { outputs } = await runJob(runner, 'large-groups', { count });
  const evenSum = half * (half - 1);
  expect(outputs.Groups).toHaveLength(half + 1);
  expect(outputs.Groups!.filter(({ key, sums }) => sums[0] !== key || sums[1] !== key)).toEqual([
    { key: 0, sums: [evenSum, evenSum], streamed: true },
  ]);
  expect(outputs['Passed on']).toEqual([(count * (count - 1)) / 2]);
  expect(outputs.Joined!.sort()).toEqual([
    ['a', half],
    ['b', half],
    ['c', 1],
  ]);
  expect(outputs['Distinct keys']).toEqual([half + 1]);
});

test.runIf(process.platform === 'linux').each(['succeeds', 'fails', 'is cancelled'])(
  'no spill file is left when the job %s',
  async (ending) => {
    const aborter = new AbortController();
    const context = runContext({ signal: aborter.signal });
    const spill = join(context.dataFolder, 'spill');
    let sawOpenFile = false;
    const progress = ({ steps }) => {
      sawOpenFile ||= openFilesIn(spill).length > 0;
      if (ending === 'is cancelled' && steps.get('Group')?.in) aborter.abort();
    };
    const params = { count, fail: ending === 'fails' };
    const [{ status }] = await Promise.allSettled([
      runJob(runner, 'large-groups', params, { context, observer: { progress } }),
    ]);
    expect(status).toBe(ending === 'succeeds' ? 'fulfilled' : 'rejected');
    expect(sawOpenFile).toBe(true);
    expect([...openFilesIn(spill), ...readdirSync(spill)]).toEqual([]);
  },
);
