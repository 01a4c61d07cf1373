// `npm run engine -- NAME`: fetches an engine, and runs it on this machine until it is interrupted.
import { importSource } from '../bench/lib/import-source.js';

const { startFlink, startPrism, startSpark } = await importSource(
  'test/engines/support/servers.ts',
);
const engines = new Map([
  ['prism', startPrism],
  ['flink', startFlink],
  ['spark', startSpark],
]);

const name = process.argv[2];
if (!engines.has(name)) {
  console.error(`Usage: npm run engine -- ${[...engines.keys()].join('|')}`);
  process.exit(2);
}

console.log(`Starting ${name}. The first time, fetching it takes some minutes.`);
const engine = await engines
  .get(name)()
  .catch((error) => {
    console.error(error.message);
    process.exit(1);
  });
console.log(`
It is ready. In another terminal:

  HEADGATE_JOB_ENDPOINT=${engine.host} node dist/cli/main.js run wordcount --runner portable

A job server listens on every interface, and runs code for whoever reaches it. Ctrl-C stops it.`);

await new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));
await engine.stop();
