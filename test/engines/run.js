// `npm run test:engines`: fetches what the tests need, then runs them with no network but loopback.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { importSource } from '../../bench/lib/import-source.js';

const [engines, { isolated }, { startGcs }, { startCouchDb }, { startFirebase }] =
  await Promise.all(
    [
      'engines/support/install',
      'engines/support/isolate',
      ...['gcs', 'couchdb', 'firebase'].map((name) => `support/emulators/${name}`),
    ].map((name) => importSource(`test/${name}.ts`)),
  );

console.log('Fetching the engines. The first time, this takes about six minutes.');
const installs = await Promise.allSettled([
  engines.installPrism(),
  // Two runs of Maven at once would share one local repository.
  engines.installFlink().then(engines.installSpark),
  engines.installDataflowPeer(),
  // An emulator is installed when it first starts.
  ...[startGcs, startCouchDb, startFirebase].map(async (start) => (await start()).stop()),
]);
// The suites that need a tool that is missing skip or fail by themselves.
for (const { reason } of installs) if (reason) console.warn(reason.message);

const vitest = join(import.meta.dirname, '../../node_modules/vitest/vitest.mjs');
const [command, ...args] = isolated([
  process.execPath,
  vitest,
  'run',
  '--project',
  'engines',
  ...process.argv.slice(2),
]);
const env = { ...process.env, ENGINE_TESTS: '1' };
process.exitCode = spawnSync(command, args, { stdio: 'inherit', env }).status ?? 1;
