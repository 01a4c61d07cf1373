// Shuffles of 2 GB under a budget of 256 MB, against the same process with next to nothing to do.
import { appendFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { checkAgreement, linesUnder } from './lib/answers.js';
import { seconds } from './lib/bench.js';
import { runHeadgate } from './lib/processes.js';

const BUDGET_MB = 256;
const KEYS = 5_000_000;
const VALUE_LENGTH = 190;

/** Two lines for each key, far apart: one for either side of the join. */
function writeInput(path, keys) {
  for (const side of ['L', 'R']) {
    for (let from = 0; from < keys; from += 10_000) {
      const line = (_, i) => `k${from + i} ${`${side}${from + i}`.padEnd(VALUE_LENGTH, '.')}\n`;
      appendFileSync(path, Array.from({ length: Math.min(10_000, keys - from) }, line).join(''));
    }
  }
  return path;
}

export default async function* (bench) {
  const keys = bench.scaled(KEYS);
  const folder = bench.folder();
  const large = writeInput(join(folder, 'large.txt'), keys);
  const tiny = writeInput(join(folder, 'tiny.txt'), 100);
  const output = join(folder, 'out');
  const run = (job, input) =>
    runHeadgate(['run', 'large-shuffle', '--job', job, '--input', input, '--output', output], {
      HEADGATE_DATA: folder,
      HEADGATE_MEMORY_MB: String(BUDGET_MB),
      HEADGATE_PIPELINES: join(import.meta.dirname, 'pipelines'),
    });

  const resultCounts = { groupByKey: keys, join: keys, distinct: 2 * keys, 'one key': 1 };
  for (const [job, count] of Object.entries(resultCounts)) {
    const idle = await run(job, tiny);
    const busy = await run(job, large);
    checkAgreement(job, {
      expected: [`${count} ${2 * keys * VALUE_LENGTH}`],
      headgate: linesUnder(output),
    });
    yield {
      measure: `${job} over 2 GB: memory above a tiny run's, over the budget`,
      figure: (busy.peakMb - idle.peakMb) / BUDGET_MB,
      atMost: 1,
      detail: `peak ${busy.peakMb.toFixed(0)} MB against ${idle.peakMb.toFixed(0)} MB; ${seconds(busy.seconds)}`,
    };
  }
  rmSync(folder, { recursive: true });
}
