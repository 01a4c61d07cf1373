// Starts the service, triggers author-wordcount over HTTP, and shows the run and its table.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

const TOP_WORDS =
  'SELECT author, word, cnt FROM Books.author_wordcount ORDER BY cnt DESC, word LIMIT 10';

const main = join(import.meta.dirname, '..', 'dist', 'cli', 'main.js');
const data = mkdtempSync(join(tmpdir(), 'headgate-demo-'));
// None of the user's own variables or .env files, so that the demo cannot touch a real table.
const unrelated = Object.entries(process.env).filter(
  ([name]) => !/^(HEADGATE_|COUCHDB_|GOOGLE_|GAE_|K_SERVICE$|HOST$)/.test(name),
);
const env = { ...Object.fromEntries(unrelated), HEADGATE_DATA: data, PORT: '0' };

function headgate(...args) {
  console.log(
    `\n$ headgate ${args.map((arg) => (arg.includes(' ') ? `"${arg}"` : arg)).join(' ')}`,
  );
  execFileSync(process.execPath, [main, ...args], { env, cwd: data, stdio: 'inherit' });
}

async function urlOf(service) {
  for await (const line of createInterface({ input: service.stdout })) {
    const url = /listening at (http:[^"]+)/.exec(line)?.[1];
    if (url) return url;
  }
  throw new Error('The service did not start.');
}

console.log('$ headgate serve');
const service = spawn(process.execPath, [main, 'serve'], {
  env,
  cwd: data,
  stdio: ['ignore', 'pipe', 'inherit'],
});
const exited = once(service, 'exit');
try {
  const url = await urlOf(service);
  service.stdout.resume();
  console.log(`Headgate is listening at ${url}`);

  const trigger = `${url}/services/v1/pipeline_trigger?pipeline=author-wordcount&wait=120`;
  console.log(`\n$ curl "${trigger}"`);
  const response = await fetch(trigger);
  const answer = await response.text();
  if (response.status !== 200)
    throw new Error(`The service answered ${response.status}: ${answer}`);
  const { id, pipeline, state, params, outputs } = JSON.parse(answer);
  console.log('200 OK, in part:', { id, pipeline, state, params, outputs });

  headgate('runs', id);
  headgate('query', TOP_WORDS);
} finally {
  service.kill();
  await exited;
  rmSync(data, { recursive: true, force: true });
}
