import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { couchView } from '../../../src/io/couchdb/index.js';
import { readSource, runContext } from '../../support/context.js';
import type { Fault } from '../../support/couch-double/index.js';
import { documents, idsOf, read, serveView, VIEW } from './view-helpers.js';

const row = '{"id":"stray","key":1,"value":1}';

const passing: Record<string, Fault> = {
  'a 429': { status: 429, headers: { 'retry-after': '0' } },
  'a 500': { status: 500, body: '{"error":"timeout","reason":"busy"}' },
  "a proxy's 502": { status: 502, body: '<html>Bad gateway</html>' },
  'a dropped connection': 'reset',
  'a body cut off': 'cut',
  'a body that ends early': 'short',
  'a body that stalls': 'stall',
  'an empty body': { status: 200, body: '' },
  'an error among the rows': { status: 200, body: `{"rows":[${row},{"error":"timeout"}]}` },
  'an error after the rows': { status: 200, body: `{"rows":[${row}],"error":"timeout"}` },
};

test.each(Object.keys(passing))('gives each row once in spite of %s', async (name) => {
  const docs = documents(30, (n) => `é${n % 4}`);
  const { couch } = await serveView(docs);
  couch.before = () => ([1, 5].includes(couch.requests.length) ? passing[name] : undefined);
  const env = { ...couch.env, COUCHDB_TIMEOUT_SECONDS: name.includes('stalls') ? '0.3' : '' };
  const rows = await read(couchView({ ...VIEW, pageSize: 10 }), { env });
  expect(idsOf(rows)).toEqual(docs.map(({ _id }) => _id));
  expect(couch.requests.length).toBeGreaterThanOrEqual(7);
});

test('gives up on a server that keeps failing, and says what it answered', async () => {
  const { couch } = await serveView([]);
  couch.before = () => passing['a 500'];
  await expect(read(couchView({ ...VIEW, concurrency: 1 }), couch)).rejects.toMatchObject({
    code: 'couchdb_unavailable',
    retryable: true,
    message: expect.stringContaining('/db/_design/d/_view/v answered 500 (timeout: busy)'),
  });
  expect(couch.requests).toHaveLength(6);
});

test.each([
  [401, 'couchdb_denied'],
  [403, 'couchdb_denied'],
  [404, 'couchdb_not_found'],
  [400, 'couchdb_bad_query'],
  [301, 'couchdb_refused'],
])('does not ask again after a %i', async (status, code) => {
  const { couch } = await serveView([]);
  couch.before = () => ({ status });
  const reading = read(couchView({ ...VIEW, concurrency: 1 }), couch);
  await expect(reading).rejects.toMatchObject({ code, retryable: false });
  expect(couch.requests).toHaveLength(1);
});

test('stops at once when the run is cancelled', async () => {
  const { couch } = await serveView(documents(5));
  const run = new AbortController();
  const reason = new Error('cancelled');
  couch.before = () => (run.abort(reason), 'stall');
  const context = runContext({ env: couch.env, signal: run.signal });
  await expect(readSource(couchView(VIEW), context)).rejects.toBe(reason);
});

test('logs in with an escaped password, and shows it in no error or log line', async () => {
  const password = 's3cret/@ü';
  const { couch } = await serveView(documents(1), { login: `reader:${password}` });
  const urlWith = (text: string) => couch.url.replace('//', `//reader:${text}@`);
  const env = { COUCHDB_URL: urlWith(encodeURIComponent(password)) };
  expect(await read(couchView(VIEW), { env })).toHaveLength(1);

  const shown: string[] = [];
  const note = (line: string) => shown.push(line);
  const failure = async (COUCHDB_URL: string) => {
    const log = { debug: note, info: note, warn: note, error: note };
    const reading = readSource(couchView(VIEW), runContext({ env: { COUCHDB_URL }, log }));
    const error = await reading.catch((thrown: unknown) => thrown);
    note(inspect(error, { depth: null }));
    return error;
  };
  expect(await failure(urlWith('s3cret-wrong'))).toMatchObject({ code: 'couchdb_denied' });
  expect(await failure(urlWith(password))).toMatchObject({ code: 'invalid_config' });
  couch.before = () => ({ status: 403, body: JSON.stringify({ reason: `not ${password}` }) });
  expect(await failure(env.COUCHDB_URL)).toMatchObject({ code: 'couchdb_denied' });
  await couch.stop();
  expect(await failure(env.COUCHDB_URL)).toMatchObject({
    code: 'couchdb_unreachable',
    retryable: true,
    message: expect.stringContaining('ECONNREFUSED'),
  });
  expect(shown.join('\n')).not.toContain('s3cret');
});

test('says what to set when no server is configured', async () => {
  await expect(read(couchView(VIEW), { env: {} })).rejects.toThrow('Set COUCHDB_URL');
});
