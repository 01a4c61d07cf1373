// A small job on a service that is already up: from the HTTP request to the committed table.
import { join } from 'node:path';
import { checkAgreement } from './lib/answers.js';
import { seconds, timed } from './lib/bench.js';
import { authorCounts, BEAM_MODES, contenders, INPUTS } from './lib/file-jobs.js';
import { startHeadgate } from './lib/processes.js';

const JOB = 'author-wordcount';
const WARM_UP_RUNS = 3;

export default async function* (bench) {
  const data = join(bench.shared, 'data');
  const env = { HEADGATE_DATA: bench.folder(), HEADGATE_ROOTS: data };
  const service = await startHeadgate(env);
  try {
    const headgate = () => timed(() => service.run(JOB, { input: join(data, INPUTS[JOB]) }));
    for (let i = 0; i < WARM_UP_RUNS; i++) await headgate();

    let beamRun;
    const { beam } = contenders(bench, JOB, data);
    const modes = Object.entries(BEAM_MODES).map(([mode, flags]) => [
      mode,
      async () => (beamRun = await beam(flags)).seconds,
    ]);
    const { ours, ...beamTimes } = await bench.inTurn({
      ours: headgate,
      ...Object.fromEntries(modes),
    });
    checkAgreement(JOB, { headgate: await authorCounts(env), beam: beamRun.lines() });

    const beamTime = Math.min(...Object.values(beamTimes));
    yield {
      measure: 'warm service, trigger to table, times sooner than Beam',
      figure: beamTime / ours,
      atLeast: 15,
      aim: 25,
      detail: `${seconds(ours)} against ${seconds(beamTime)}`,
    };
  } finally {
    await service.stop();
  }
}
