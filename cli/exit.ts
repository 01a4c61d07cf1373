import { CommanderError } from 'commander';
import { codeOf, HeadgateError, messageOf } from '../src/model/errors.js';
import { sourceExcerpt } from './source-excerpt.js';
import { printable, printLines } from './terminal.js';

export const FAILED = 1;
const MISUSE = 2;

/** The errors that mean that the command, as it was given, could never have worked. */
const MISUSES = new Set([
  'misuse',
  'invalid_config',
  'invalid_params',
  'invalid_options',
  'unknown_pipeline',
  'unknown_run',
  'unknown_cursor',
]);

export function misuse(message: string): HeadgateError {
  return new HeadgateError('misuse', message);
}

export function explain(error: unknown): string[] {
  if (error instanceof HeadgateError)
    return [printable(error.message), ...sourceExcerpt(error.stack)];
  return [printable((error instanceof Error && error.stack) || messageOf(error))];
}

function report(error: unknown): number {
  // Commander has printed its help or its complaint already.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : MISUSE;
  printLines(explain(error), process.stderr);
  return error instanceof HeadgateError && MISUSES.has(error.code) ? MISUSE : FAILED;
}

function flushed(stream: NodeJS.WriteStream): Promise<unknown> {
  return new Promise((resolve) => stream.write('', resolve));
}

/** Exits outright, because a user's module may have left a timer or a connection open. */
export async function exitWhenDone(command: Promise<unknown>): Promise<never> {
  const streams = [process.stdout, process.stderr];
  for (const stream of streams) {
    // A reader such as `head` may leave early, which must not break off a run.
    stream.on('error', (error) => {
      if (codeOf(error) !== 'EPIPE') throw error;
    });
  }
  await command.catch((error: unknown) => (process.exitCode = report(error)));
  await Promise.all(streams.map(flushed));
  process.exit();
}
