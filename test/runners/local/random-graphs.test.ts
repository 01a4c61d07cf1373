import fc from 'fast-check';
import { onTestFinished, test } from 'vitest';
import { LocalRunner } from '../../../src/runners/local/local-runner.js';
import { expectReferenceResult, randomGraphs } from '../random-graphs.js';

test.each([
  { threads: 1, memoryMb: 256, seed: 1 },
  { threads: 2, memoryMb: 0.02, seed: 2 },
  { threads: 3, memoryMb: 256, seed: 3 },
])(
  'random graphs match plain arrays on $threads threads in $memoryMb MB',
  async ({ seed, ...options }) => {
    const runner = new LocalRunner(options);
    onTestFinished(() => runner.close());
    await fc.assert(
      fc.asyncProperty(randomGraphs, (graph) => expectReferenceResult(runner, graph)),
      { seed, numRuns: 40 },
    );
  },
);
