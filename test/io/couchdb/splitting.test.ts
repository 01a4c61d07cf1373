import { createHash } from 'node:crypto';
import { expect, test, vi } from 'vitest';
import { couchAllDocs, couchView } from '../../../src/io/couchdb/index.js';
import { readSource, runContext } from '../../support/context.js';
import { documents, idsOf, padded, serveView, VIEW } from './view-helpers.js';

const md5 = (n: number) => createHash('md5').update(String(n)).digest();

const shapes: Record<string, (n: number) => unknown> = {
  numbers: (n) => n * n,
  'numbered names': (n) => `user_${padded(n)}`,
  hashes: (n) => md5(n).toString('hex'),
  'mixed case': (n) => md5(n).toString('base64url'),
  timestamps: (n) => new Date(1.7e12 + n * 36e5).toISOString(),
  'another script': (n) => String.fromCharCode(0x4e00 + (n % 50) * 99, 0x4e00 + n),
  arrays: (n) => [['north', 'South', 'west'][n % 3], 2020 + (n % 7), n],
  'one key': () => null,
};

test.each(Object.keys(shapes))('cuts %s into even parts without `skip`', async (shape) => {
  const docs = documents(2000, shapes[shape]);
  const { couch } = await serveView(docs);
  const context = runContext({ env: couch.env });
  const source = couchView({ ...VIEW, pageSize: 50, concurrency: 4 });
  const { parts } = await source.split(context);
  expect(couch.requests.length).toBeLessThan(60);
  expect(couch.requests.filter(({ options }) => options.skip)).toEqual([]);

  const shares: string[][] = [];
  for (const part of parts) {
    const ids = [];
    for await (const { values } of source.read(part, context)) ids.push(...idsOf(values));
    shares.push(ids);
  }
  expect(shares.flat().sort()).toEqual(docs.map(({ _id }) => _id));
  expect(shares).toHaveLength(2);
  for (const share of shares) expect(share.length).toBeGreaterThan(850);
});

test('cuts _all_docs', async () => {
  const docs = documents(500);
  const { couch } = await serveView(docs);
  const source = couchAllDocs({ database: 'db', pageSize: 20 });
  const { parts, values } = await readSource(source, runContext({ env: couch.env }));
  expect(parts).toHaveLength(2);
  expect(idsOf(values)).toEqual(docs.map(({ _id }) => _id));
});

test('keeps as many requests in flight as allowed, over all parts', async () => {
  const { couch } = await serveView(documents(2000));
  const context = runContext({ env: couch.env });
  const source = couchView({ ...VIEW, pageSize: 20, concurrency: 5 });
  const { parts } = await source.split(context);

  const held = vi.waitUntil(() => couch.inFlight >= 5, { timeout: 10_000 });
  couch.before = () => held.then(() => undefined);
  let rows = 0;
  await Promise.all(
    parts.map(async (part) => {
      for await (const { values } of source.read(part, context)) rows += values.length;
    }),
  );
  expect(rows).toBe(2000);
  expect(couch.mostInFlight).toBe(5);
});

test('reads only a page per range ahead of its consumer, and hangs up when it leaves', async () => {
  const { couch } = await serveView(documents(2000));
  const context = runContext({ env: couch.env, parallelism: 1 });
  const source = couchView({ ...VIEW, pageSize: 10, concurrency: 3 });
  const { parts } = await source.split(context);

  couch.requests.length = 0;
  couch.before = () => (couch.requests.length > 3 ? 'stall' : undefined);
  for await (const batch of source.read(parts[0], context)) {
    expect(await batch.origin?.(0)).toBe(batch.values[0]?.id);
    await vi.waitUntil(() => couch.requests.length >= 4 && couch.inFlight === 1, 10_000);
    break;
  }
  await vi.waitUntil(() => couch.inFlight === 0, 10_000);
  expect(couch.requests).toHaveLength(4);
});
