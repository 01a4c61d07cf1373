import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { transformSync } from 'esbuild';
import { onTestFinished } from 'vitest';
import type { RunContext } from '../../../src/model/context.js';
import { packageRoot } from '../../../src/package-root.js';

const source = readFileSync(new URL('fixtures/committer.ts', import.meta.url), 'utf8');
const { code: script } = transformSync(source, { loader: 'ts' });

/** Starts another process on a commit. `exited` gives its exit code, or the signal that ended it. */
export function commitElsewhere(
  commit: object,
  context: RunContext,
  halt?: { before: string; signal: NodeJS.Signals },
) {
  const args = ['--input-type=module', '-e', script, JSON.stringify({ commit, context, ...halt })];
  const child = spawn(process.execPath, args, {
    cwd: packageRoot,
    stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const exited = once(child, 'exit').then(([code, signal]) => code ?? signal);
  return { child, exited, halted: once(child, 'message') };
}
