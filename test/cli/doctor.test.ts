import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { diagnose } from '../../cli/doctor.js';
import { scratchFolder } from '../support/context.js';
import { couchDouble } from '../support/couch-double/index.js';
import { runCli } from '../support/service.js';

function pipelinesOf(source: string) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'mine.ts'), source);
  return { HEADGATE_PIPELINES: folder };
}

test('with nothing configured, it checks what is local and no more', async () => {
  const { code, stdout } = await runCli(['doctor']);
  const checked = [...stdout.matchAll(/^ok +(\w+( \w+)?) {2}/gm)].map(([, name]) => name);
  expect(checked.join()).toBe('Configuration,Access,Pipelines,Data folder,Run store,Warehouse');
  expect(code).toBe(0);
});

test('bad variables are named, and their values are not', async () => {
  const env = { COUCHDB_URL: 'http://ann:open/sesame@127.0.0.1', HEADGATE_AUTH: 'token' };
  const { code, stdout } = await runCli(['doctor'], env);
  expect(stdout).toMatch(/FAILED +Configuration .*COUCHDB_URL/);
  expect(stdout).toMatch(/FAILED +Access .*needs HEADGATE_TOKEN/);
  expect(stdout).not.toContain('sesame');
  expect(code).toBe(1);
});

test('one failure hides no other, and each says what to change', async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'file'), '');
  const couch = await couchDouble({ login: 'ann:right' });
  const { stdout } = await runCli(['doctor'], {
    ...pipelinesOf('export {};\nthrow new Error(`no use for ${process.env.MY_TOKEN}`);'),
    MY_TOKEN: 'open-sesame',
    HEADGATE_DATA: join(folder, 'file', 'data'),
    HEADGATE_ROOTS: join(folder, 'missing'),
    HEADGATE_RUNNER: 'portable',
    COUCHDB_URL: couch.url.replace('//', '//ann:wrong-sesame@'),
  });
  expect(stdout).toMatch(/FAILED +Pipelines .*no use for \*\*\*\n.*mine\.ts:2/);
  expect(stdout).toMatch(/FAILED +Data folder .*Set HEADGATE_DATA/);
  expect(stdout).toMatch(/FAILED +Root .*correct HEADGATE_ROOTS/);
  expect(stdout).toMatch(/FAILED +CouchDB .*Check the login in COUCHDB_URL/);
  expect(stdout).toMatch(/FAILED +Job server .*needs HEADGATE_JOB_ENDPOINT/);
  expect(stdout).not.toContain('sesame');
});

test('a pipeline that loads but cannot be built fails', async () => {
  const env = pipelinesOf(`import { definePipeline, z } from 'headgate';
    const build = (root) => root.create('Twice', [1]).map('Twice', String);
    export default definePipeline({ name: 'mine', description: '', params: z.object({}), build });`);
  expect((await runCli(['doctor'], env)).stdout).toMatch(/"mine" cannot be built: .*Twice/);
});

test('a server that never answers fails at the time limit', async () => {
  const silent = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => silent.close().closeAllConnections());
  await once(silent, 'listening');
  const COUCHDB_URL = `http://127.0.0.1:${(silent.address() as AddressInfo).port}`;

  let last;
  const env = { COUCHDB_URL, HEADGATE_DATA: scratchFolder(), HEADGATE_STORE: 'memory' };
  for await (last of diagnose(env, 2));
  expect(last).toMatchObject({ name: 'CouchDB', ok: false });
  expect(last.text).toContain('no answer within 2 s. Check COUCHDB_URL');
});
