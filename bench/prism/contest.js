// The timed part of ../prism.js. It is a process of its own so that it can run without a network.
import { join } from 'node:path';
import { createBench } from '../lib/bench.js';
import { runHeadgate, runProcess } from '../lib/processes.js';
import { importSource } from '../lib/import-source.js';

const { python, peer, input, folder, rounds } = JSON.parse(process.argv[2]);
const { startPrism } = await importSource('test/engines/support/servers.ts');
const prism = await startPrism();

const ours = [
  'run',
  'wordcount',
  '--runner',
  'portable',
  '--input',
  input,
  '--output',
  join(folder, 'headgate'),
];
const theirs = [peer, 'wordcount', input, join(folder, 'beam')];
const beamFlags = [
  '--runner=PortableRunner',
  `--job_endpoint=${prism.host}`,
  '--environment_type=LOOPBACK',
];
const env = { ...prism.env, HEADGATE_DATA: join(folder, 'data') };

try {
  const times = await createBench({ rounds }).inTurn({
    headgate: async () => (await runHeadgate(ours, env)).seconds,
    beam: async () => (await runProcess(python, [...theirs, ...beamFlags])).seconds,
  });
  console.log(JSON.stringify(times));
} finally {
  await prism.stop();
}
