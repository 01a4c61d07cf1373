import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { TestContext } from 'vitest';
import { packageRoot } from '../../src/package-root.js';

/** Public data and Apache Beam's answers on it. Other people's files, so kept beside the project. */
export const shared = join(packageRoot, '..', 'shared');

/** Skips the test where the folder is absent, except in CI, where that is a failure. */
export function needsShared({ skip }: TestContext) {
  if (existsSync(join(shared, 'expected'))) return;
  if (process.env.CI) throw new Error(`CI needs the reference data in ${shared}.`);
  skip('the reference data (../shared) is not there');
}

export function sortedBytewise(lines: string[]) {
  return lines
    .map((line) => Buffer.from(line))
    .sort((a, b) => a.compare(b))
    .map(String);
}

/** Beam's answer for one of the four file pipelines, sorted bytewise. */
export function expectedLines(pipeline: string) {
  return readFileSync(join(shared, 'expected', `${pipeline}.txt`), 'utf8')
    .split('\n')
    .slice(0, -1);
}
