import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { previewTable } from '../../src/io/warehouse/query.js';
import { packageRoot } from '../../src/package-root.js';
import { scratchFolder } from '../support/context.js';
import { useCouchDb } from '../support/emulators/couchdb.js';
import { startService } from '../support/service.js';

/** Checks that a run fails as described, and leaves the table that `filled` wrote as it was. */
async function expectFailure(
  { env },
  filled,
  start: () => Promise<unknown>,
  step: string,
  cause: RegExp,
) {
  const read = () =>
    previewTable(filled.outputs[0], 1e6, {
      env,
      dataFolder: env.HEADGATE_DATA,
      project: undefined,
    });
  const before = await read();
  expect(before?.rows.length).toBeGreaterThan(0);

  const run = await start();
  expect(run).toMatchObject({
    state: 'failed',
    outputs: [],
    error: { step, message: expect.stringContaining(`"${step}"`) },
  });
  expect(run).toMatchObject({ error: { message: expect.stringMatching(cause) } });
  expect(JSON.stringify(run)).not.toContain('s3cret');
  expect(await read()).toEqual(before);
}

test('a missing input fails the run, and leaves the table', async () => {
  const api = await startService();
  const missing = () => api.run('author-wordcount', { input: 'samples://gone/*.txt' });
  await expectFailure(api, await api.run('author-wordcount'), missing, 'Read books', /gone/);
});

test('a step that throws fails the run, and leaves the table', async () => {
  const api = await startService({ HEADGATE_PIPELINES: join(import.meta.dirname, 'fixtures') });
  const throwing = () => api.run('numbers', { unlucky: 4000 });
  await expectFailure(api, await api.run('numbers'), throwing, 'Check', /4000 is unlucky/);
});

describe('with CouchDB', () => {
  const couch = useCouchDb();

  test('a bare GET fills the table, which a refusing or unreachable server then leaves', async () => {
    const sample = (name: string) => readFileSync(join(packageRoot, 'samples/couchdb', name));
    const headers = { 'content-type': 'application/json' };
    await fetch(`${couch.url}/careers`, { method: 'PUT' });
    await fetch(`${couch.url}/careers/_design/careers`, {
      method: 'PUT',
      headers,
      body: sample('design.json'),
    });
    await fetch(`${couch.url}/careers/_bulk_docs`, {
      method: 'POST',
      headers,
      body: sample('documents.json'),
    });

    const HEADGATE_DATA = scratchFolder();
    const first = await startService({ ...couch.env, HEADGATE_DATA });
    const { body: filled } = await first.get('/pipeline_trigger?wait=100');
    expect(filled.outputs, filled.detail).toMatchObject([{ target: 'Dataset.UserCareer' }]);
    await first.stop();

    const refusing = createServer((_request, response) =>
      response.writeHead(401, headers).end('{"error":"unauthorized"}'),
    );
    onTestFinished(() => void refusing.close());
    await once(refusing.listen(0, '127.0.0.1'), 'listening');
    const { port } = refusing.address() as { port: number };
    const api = await startService({
      COUCHDB_URL: `http://user:s3cret@127.0.0.1:${port}`,
      HEADGATE_DATA,
    });
    const load = () => api.run('transform-couchdata', {}, { maxAttempts: 1 });

    await expectFailure(api, filled, load, 'Read view', /401|refused/);
    refusing.close().closeAllConnections();
    await expectFailure(api, filled, load, 'Read view', /ECONNREFUSED|reach/);
  });
});
