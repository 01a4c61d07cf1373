import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

/** The lines of a file, or of all shards under a prefix. */
export function linesUnder(prefix) {
  return readdirSync(dirname(prefix))
    .filter((name) => name.startsWith(basename(prefix)))
    .flatMap((name) => readFileSync(join(dirname(prefix), name), 'utf8').split(/\r?\n/))
    .filter((line) => line !== '');
}

/** Throws unless every contender gave the same lines as the first, in any order. */
export function checkAgreement(job, answers, same = (a, b) => a === b) {
  const [[first, expected], ...others] = Object.entries(answers).map(([name, lines]) => [
    name,
    lines.toSorted(),
  ]);
  if (expected.length === 0) throw new Error(`${job}: ${first} gave no output.`);
  for (const [name, lines] of others) {
    const at = expected.findIndex((line, i) => i >= lines.length || !same(line, lines[i]));
    if (at === -1 && lines.length === expected.length) continue;
    throw new Error(
      `${job}: ${first} (${expected.length} lines) and ${name} (${lines.length}) disagree: ${expected[at]} / ${lines[at]}`,
    );
  }
}
