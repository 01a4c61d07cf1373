import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { gzipSync } from 'node:zlib';
import { Storage } from '@google-cloud/storage';
import { describe, expect, onTestFinished, test } from 'vitest';
import { lines, textFiles } from '../../../src/io/formats/index.js';
import { readSource, runContext } from '../../support/context.js';
import { useGcs } from '../../support/emulators/gcs.js';
import { behavesAsFileSystem } from './conformance.js';
import { readInOrder, stage } from './helpers.js';

const numbers = Array.from({ length: 10_000 }, (_, index) => `${index + 1}`);
const body = Buffer.from(`${numbers.join('\n')}\n`);

describe('Cloud Storage', () => {
  const gcs = useGcs();
  async function newBucket() {
    const storage = new Storage({ projectId: 'test', apiEndpoint: gcs.url });
    const [bucket] = await storage.createBucket(randomUUID());
    return { bucket, folder: `gs://${bucket.name}/files`, env: gcs.env };
  }

  behavesAsFileSystem(newBucket);

  test.each([
    ['plain', body, undefined],
    ['with Content-Encoding: gzip', gzipSync(body), 'gzip'],
    ['as a gzip file', gzipSync(body), undefined],
    ['as a gzip file with Content-Encoding: gzip', gzipSync(gzipSync(body)), 'gzip'],
  ])('an object stored %s gives all its lines', async (_, stored, contentEncoding) => {
    const { bucket, folder, env } = await newBucket();
    await bucket.file('files/n').save(stored, { metadata: { contentEncoding } });
    await bucket.file('files/folder/').save('');
    const context = runContext({ env: { ...env, HEADGATE_SPLIT_BYTES: '9000' } });
    const read = await readInOrder(lines(`${folder}/**`), context);
    expect(read.values).toEqual(numbers);
    expect(read.lines).toEqual(numbers.map(Number));
  });

  test('a missing bucket is named', async () => {
    const context = runContext({ env: gcs.env });
    const missing = {
      code: 'bucket_not_found',
      retryable: false,
      message: expect.stringContaining('gs://absent/'),
    };
    await expect(readSource(lines('gs://absent/*'), context)).rejects.toMatchObject(missing);
    const { commit } = await stage(textFiles('gs://absent/x'), [['a']], context);
    await expect(commit()).rejects.toMatchObject(missing);
  });
});

describe('a faulty Cloud Storage', () => {
  /** Lists one object on its second page, and lets `answer` deal with each download of it. */
  async function serve(answer) {
    const downloads: { start: number; generation: string | null }[] = [];
    const server = createServer((request, response) => {
      const query = new URL(request.url!, 'http://127.0.0.1').searchParams;
      if (query.get('alt') !== 'media') {
        const items = [{ name: 'n', size: `${body.length}`, generation: '1700000000000001' }];
        response.setHeader('content-type', 'application/json');
        response.end(
          JSON.stringify(query.has('pageToken') ? { items } : { nextPageToken: 'more' }),
        );
        return;
      }
      const start = Number(/\d+/.exec(request.headers.range!)![0]);
      downloads.push({ start, generation: query.get('generation') });
      answer(response, body.subarray(start), downloads.length);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => server.close().closeAllConnections());
    const env = {
      HEADGATE_GCS_ENDPOINT: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
      HEADGATE_GCS_IDLE_SECONDS: '0.5',
    };
    const read = (overrides = {}) =>
      readSource(lines('gs://bucket/*'), runContext({ env, ...overrides }));
    return { downloads, read };
  }
  const HALF = 20_001;
  const sendHalf = (response, rest, then) =>
    response.writeHead(200, { 'content-length': rest.length }).write(rest.subarray(0, HALF), then);

  test.each([
    ['closes', (response, rest) => sendHalf(response, rest, () => response.socket.end())],
    ['goes silent', (response, rest) => sendHalf(response, rest, undefined)],
    ['ends as if complete', (response, rest) => response.end(rest.subarray(0, HALF))],
  ])('a download that %s is resumed at that byte of that generation', async (_, fault) => {
    const { downloads, read } = await serve((response, rest, count) =>
      count === 1 ? fault(response, rest) : response.writeHead(206).end(rest),
    );
    expect((await read()).values).toEqual(numbers);
    expect(downloads.slice(0, 2)).toEqual(
      [0, HALF].map((start) => ({ start, generation: '1700000000000001' })),
    );
  });

  test('a server that ignores the range doubles nothing', async () => {
    const { read } = await serve((response, _, count) =>
      response.end(count === 1 ? body.subarray(0, HALF) : body),
    );
    expect((await read()).values).toEqual(numbers);
  });

  test('a request that is never answered is made again', async () => {
    const { read } = await serve((response, rest, count) => count > 1 && response.end(rest));
    expect((await read()).values).toEqual(numbers);
  });

  test.each([
    [206, { code: 'gcs_unavailable', retryable: true }],
    [404, { code: 'file_changed', retryable: true }],
    [403, { code: 'permission_denied', retryable: false }],
  ])('a download that goes on with an empty %i fails', async (status, error) => {
    const { read } = await serve((response, rest, count) =>
      count === 1 ? response.end(rest.subarray(0, HALF)) : response.writeHead(status).end(),
    );
    await expect(read()).rejects.toMatchObject({
      ...error,
      message: expect.stringContaining('gs://bucket/n'),
    });
  });

  test('cancelling stops a silent download', async () => {
    const controller = new AbortController();
    const { downloads, read } = await serve((response, rest) =>
      sendHalf(response, rest, () => controller.abort(new Error('cancelled'))),
    );
    await expect(read({ signal: controller.signal })).rejects.toThrow('cancelled');
    expect(downloads).toHaveLength(1);
  });
});
