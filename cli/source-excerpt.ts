import { readFileSync } from 'node:fs';
import { relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { compiledPath } from '../src/package-root.js';
import { printable } from './terminal.js';

/** A frame of a stack trace, or the place in one of the compiler's messages. */
const PLACE =
  /^(?:\s+at (?:.*? \(|async )?)?(file:\/\/\/.+?|(?:\/|[A-Z]:\\).+?):(\d+):(\d+)(?:\)?$|: )/gm;

function isUsers(path: string): boolean {
  return !path.startsWith(compiledPath(sep)) && !path.includes(`${sep}node_modules${sep}`);
}

function lineOf(path: string, line: number): string | undefined {
  try {
    return readFileSync(path, 'utf8').split(/\r?\n/)[line - 1];
  } catch {
    // The run may have failed on another machine.
    return undefined;
  }
}

/** The innermost line of the user's own code in a stack trace, with a mark under the place. */
export function sourceExcerpt(stack = ''): string[] {
  for (const [, file = '', line = '', column = ''] of stack.matchAll(PLACE)) {
    const path = file.startsWith('file:') ? fileURLToPath(file) : file;
    if (!isUsers(path)) continue;
    const nearby = relative('.', path);
    const place = `  at ${nearby.startsWith('..') ? path : nearby}:${line}:${column}`;
    const text = lineOf(path, Number(line));
    if (text === undefined) return [printable(place)];
    const indent = text.slice(0, Math.max(0, Number(column) - 1)).replace(/[^\t]/g, ' ');
    return [place, `  ${line} | ${text}`, `  ${' '.repeat(line.length)} | ${indent}^`].map(
      printable,
    );
  }
  return [];
}
