// Word count on one Prism: Headgate's worker against that of Beam's Python SDK.
import { join } from 'node:path';
import { checkAgreement, linesUnder } from './lib/answers.js';
import { seconds } from './lib/bench.js';
import { INPUTS } from './lib/file-jobs.js';
import { runProcess } from './lib/processes.js';
import { importSource } from './lib/import-source.js';

export default async function* (bench) {
  const { installPrism } = await importSource('test/engines/support/install.ts');
  const { isolated } = await importSource('test/engines/support/isolate.ts');
  const { installBeamPython } = await importSource('test/support/beam-python.ts');
  const [{ python }] = await Promise.all([installBeamPython(), installPrism()]);

  const folder = bench.folder();
  const contest = {
    python,
    peer: join(bench.shared, 'peers/beam_peer.py'),
    input: join(bench.grownData(), INPUTS.wordcount),
    folder,
    // Beam takes about a minute a run.
    rounds: Math.min(bench.rounds, 3),
  };
  const script = join(import.meta.dirname, 'prism/contest.js');
  const [command, ...args] = isolated([process.execPath, script, JSON.stringify(contest)]);
  const { headgate, beam } = JSON.parse((await runProcess(command, args)).stdout);

  checkAgreement('wordcount on Prism', {
    headgate: linesUnder(join(folder, 'headgate')),
    beam: linesUnder(join(folder, 'beam')),
  });
  yield {
    measure: "wordcount on Prism, times faster than Beam's Python SDK",
    figure: beam / headgate,
    atLeast: 3,
    detail: `${seconds(headgate)} against ${seconds(beam)}`,
  };
}
