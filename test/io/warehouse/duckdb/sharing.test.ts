import { rmSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { bigQuery } from '../../../../src/io/warehouse/index.js';
import { runContext } from '../../../support/context.js';
import { commitElsewhere } from '../committer.js';
import { numbered, stage, valuesOf, write } from '../harness.js';

const sink = bigQuery('d.t', { schema: 'n:INTEGER' });

async function secondCommit() {
  const context = runContext();
  await write(sink, [numbered(1)], context);
  return { context, ...(await stage(sink, [numbered(2)], context)) };
}

describe('a DuckDB warehouse that is shared', () => {
  it('takes each commit once when processes race to create it', async () => {
    const context = runContext();
    const { commit } = await stage(sink, [numbered(1)], context);
    const { commit: other } = await stage(sink, [numbered(2)], context);
    const rivals = [commit, commit, other].map((each) => commitElsewhere(each, context).exited);
    expect(await Promise.all(rivals)).toEqual([0, 0, 0]);
    expect(await valuesOf('d.t', context)).toEqual([1, 2]);
  });

  it('lets commits and queries of one process take turns', async () => {
    const { context, commit } = await secondCommit();
    await Promise.all([
      sink.commit(commit, context),
      valuesOf('d.t', context),
      sink.commit(commit, context),
      write(sink, [numbered(3)], context),
    ]);
    expect(await valuesOf('d.t', context)).toEqual([1, 2, 3]);
  });

  it('waits for a process that is paused mid-commit, and does not repeat its work', async () => {
    const { context, commit } = await secondCommit();
    const paused = commitElsewhere(commit, context, { before: 'COMMIT', signal: 'SIGSTOP' });
    await paused.halted;

    await expect(
      sink.commit(commit, { ...context, signal: AbortSignal.abort() }),
    ).rejects.toMatchObject({
      code: 'warehouse_busy',
      message: expect.stringContaining(`PID ${paused.child.pid}`),
      retryable: true,
    });
    // Repeated, as one sent before the process has stopped would do nothing.
    const resume = setInterval(() => paused.child.kill('SIGCONT'), 50);
    await sink.commit(commit, context).finally(() => clearInterval(resume));
    expect(await paused.exited).toBe(0);
    expect(await valuesOf('d.t', context)).toEqual([1, 2]);
  });

  it('finishes a commit whose process was killed inside its transaction', async () => {
    const { context, commit } = await secondCommit();
    const killed = commitElsewhere(commit, context, { before: 'COMMIT', signal: 'SIGKILL' });
    expect(await killed.exited).toBe('SIGKILL');
    expect(await valuesOf('d.t', context)).toEqual([1]);
    await sink.commit(commit, context);
    expect(await valuesOf('d.t', context)).toEqual([1, 2]);
  });

  it('remembers a commit whose process was killed just after it', async () => {
    const { context, commit } = await secondCommit();
    const killed = commitElsewhere(commit, context, { before: 'DETACH', signal: 'SIGKILL' });
    expect(await killed.exited).toBe('SIGKILL');
    expect(await valuesOf('d.t', context)).toEqual([1, 2]);
    rmSync(context.stagingFolder, { recursive: true });
    await sink.commit(commit, context);
    expect(await valuesOf('d.t', context)).toEqual([1, 2]);
  });
});
