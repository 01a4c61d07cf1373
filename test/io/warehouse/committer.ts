import { fork } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import type { RunContext } from '../../../src/model/context.js';

/** Starts another process on a commit. `exited` gives its exit code, or the signal that ended it. */
export function commitElsewhere(
  commit: object,
  context: RunContext,
  halt?: { before: string; signal: NodeJS.Signals },
) {
  const script = new URL('fixtures/committer.js', import.meta.url);
  const child = fork(script, [JSON.stringify({ commit, context, ...halt })], { execArgv: [] });
  onTestFinished(() => void child.kill('SIGKILL'));
  const exited = once(child, 'exit').then(([code, signal]) => code ?? signal);
  return { child, exited, halted: once(child, 'message') };
}
