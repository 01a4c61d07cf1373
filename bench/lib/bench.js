import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync } from 'node:fs';
import { join } from 'node:path';

/** Repeats of the reference data that make about 100 MB of books, 100 MB of visits, 20 MB of log. */
const FULL_SIZE = 26;

export function median(figures) {
  const sorted = figures.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

export const seconds = (figure) => `${figure.toPrecision(3)} s`;

/** How long some async work takes, in seconds. */
export async function timed(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

export function createBench({ shared, scratch, scale, rounds }) {
  return {
    shared,
    rounds,

    /** A full-size count, as `--scale` has it. */
    scaled: (count) => Math.max(1, Math.round(count * scale)),

    /** A new empty folder. It is removed at the end. */
    folder: () => mkdtempSync(join(scratch, 'case-')),

    /** A folder like `shared/data`, grown to `factor` times the benchmark size. */
    grownData(factor = 1) {
      const times = this.scaled(FULL_SIZE * factor);
      const folder = join(scratch, `data-${times}`);
      if (!existsSync(folder))
        execFileSync('bash', [join(shared, 'peers/grow_data'), folder, String(times)]);
      return folder;
    },

    /**
     * Runs the contenders in turn, round after round, so that a slow spell of the machine hits all
     * alike. Each returns its figure; the result has the medians under the same names.
     */
    async inTurn(contenders, times = rounds) {
      const figures = Object.keys(contenders).map((name) => [name, []]);
      for (let round = 0; round < times; round++) {
        for (const [name, taken] of figures) taken.push(await contenders[name]());
      }
      return Object.fromEntries(figures.map(([name, taken]) => [name, median(taken)]));
    },
  };
}
