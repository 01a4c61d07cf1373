// Ten times the input: time must grow no faster than it, and memory hardly at all.
import { join } from 'node:path';
import { rmSync } from 'node:fs';
import { median, seconds } from './lib/bench.js';
import { INPUTS } from './lib/file-jobs.js';
import { runHeadgate } from './lib/processes.js';

const JOBS = {
  wordcount: { kind: 'combining', env: {} },
  copy: {
    kind: 'pass-through',
    env: { HEADGATE_PIPELINES: join(import.meta.dirname, 'pipelines') },
  },
};

export default async function* (bench) {
  for (const [job, { kind, env }] of Object.entries(JOBS)) {
    const peaks = { small: [], large: [] };
    const measuring = (size, factor) => async () => {
      const folder = bench.folder();
      const input = join(bench.grownData(factor), INPUTS.wordcount);
      const args = ['run', job, '--input', input, '--output', join(folder, 'out')];
      const { seconds, peakMb } = await runHeadgate(args, { ...env, HEADGATE_DATA: folder });
      rmSync(folder, { recursive: true });
      peaks[size].push(peakMb);
      return seconds;
    };
    const contenders = { small: measuring('small', 1), large: measuring('large', 10) };
    const { small, large } = await bench.inTurn(contenders, Math.min(3, bench.rounds));
    yield {
      measure: `ten times the input, ${kind} job: time`,
      figure: large / small,
      atMost: 11,
      detail: `${seconds(large)} against ${seconds(small)}`,
    };
    const [smallPeak, largePeak] = [median(peaks.small), median(peaks.large)];
    yield {
      measure: `ten times the input, ${kind} job: peak memory`,
      figure: largePeak / smallPeak,
      atMost: 1.3,
      detail: `${largePeak.toFixed(0)} MB against ${smallPeak.toFixed(0)} MB`,
    };
  }
}
