import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { couchAllDocs, couchView } from '../../../src/io/couchdb/index.js';
import { Verbatim } from '../../support/couch-double/index.js';
import {
  anyDocuments,
  documents,
  emitKeys,
  idsOf,
  read,
  serveView,
  sorted,
  VIEW,
} from './view-helpers.js';

describe.each([
  { server: 'CouchDB', ignored: [] },
  { server: 'a server that ignores document ids', ignored: ['startkey_docid', 'endkey_docid'] },
])('paging on $server', ({ ignored }) => {
  test.each([0, 1, 20, 40, 41])('gives all of %i rows in pages of 20', async (count) => {
    const docs = documents(count);
    const { couch } = await serveView(docs);
    couch.ignored = ignored;
    const rows = await read(couchView({ ...VIEW, pageSize: 20 }), couch);
    expect(idsOf(rows)).toEqual(docs.map(({ _id }) => _id));
  });

  test.each([false, true])('gives 45 rows of one key once (descending: %s)', async (descending) => {
    const docs = documents(44, () => 'same');
    docs[19]!.keys = ['same', 'same'];
    const { couch, database } = await serveView(docs);
    couch.ignored = ignored;
    const rows = await read(couchView({ ...VIEW, pageSize: 20, descending }), couch);
    expect(rows).toHaveLength(45);
    expect(sorted(rows)).toEqual(
      sorted(database.index('d/v').map((row) => ({ ...row, doc: null }))),
    );
  });

  test('gets past a document that emits one key for pages on end', async () => {
    const docs = documents(3, () => 'same');
    docs[1]!.keys = Array(10).fill('same');
    const { couch } = await serveView(docs);
    couch.ignored = ignored;
    const rows = await read(couchView({ ...VIEW, pageSize: 2 }), couch);
    expect(rows.map(({ value }) => value).sort()).toEqual([0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
  });

  test('gives every row and group of any view once', async () => {
    const { couch } = await serveView([]);
    couch.ignored = ignored;
    const options = fc.record({
      pageSize: fc.integer({ min: 1, max: 4 }),
      descending: fc.boolean(),
    });
    const property = fc.asyncProperty(anyDocuments, options, async (docs, paging) => {
      const all = couch.create('db', { 'd/v': emitKeys }).put(docs).index('d/v');
      const rows = await read(couchView({ ...VIEW, ...paging }), couch);
      expect(sorted(rows)).toEqual(sorted(all.map((row) => ({ ...row, doc: null }))));

      const grouped = { ...VIEW, reduce: true, groupLevel: 1 } as const;
      const groups = await read(couchView({ ...grouped, ...paging }), couch);
      expect(sorted(groups)).toEqual(sorted(await read(couchView(grouped), couch)));
    });
    await fc.assert(property, { seed: 3, numRuns: 20 });
  });
});

describe('a reduced view', () => {
  const docs = documents(24, (n) => ['y', n % 2, n % 3, n]);
  const groups = [0, 1].flatMap((a) => [0, 1, 2].map((b) => ({ key: ['y', a, b], value: 4 })));

  test.each([false, true])(
    'gives each group once, one a page (descending: %s)',
    async (descending) => {
      const { couch } = await serveView(docs);
      const source = couchView({ ...VIEW, reduce: true, groupLevel: 3, pageSize: 1, descending });
      expect(sorted(await read(source, couch))).toEqual(sorted(groups));
    },
  );

  test('reduces everything, or groups by whole keys', async () => {
    const { couch } = await serveView(docs);
    const total = await read(couchView({ ...VIEW, reduce: true, pageSize: 1 }), couch);
    expect(total).toEqual([{ key: null, value: 24 }]);
    const exact = couchView({ ...VIEW, reduce: true, groupLevel: 'exact', pageSize: 2 });
    expect(await read(exact, couch)).toHaveLength(24);
  });
});

test.each([
  [{ startKey: 10, endKey: 59 }, 10, 60],
  [{ startKey: 10, endKey: 59, inclusiveEnd: false }, 10, 59],
  [{ startKey: 59, endKey: 10, descending: true }, 10, 60],
  [{ endKey: 0 }, 0, 1],
  [{ startKey: 200 }, 0, 0],
])('reads the key range %o', async (range, from, to) => {
  const docs = documents(100);
  const { couch } = await serveView(docs);
  const rows = await read(couchView({ ...VIEW, ...range, pageSize: 3 }), couch);
  expect(idsOf(rows)).toEqual(docs.slice(from, to).map(({ _id }) => _id));
});

test('keys that differ in spelling and collate alike are each given once', async () => {
  const docs = documents(30, (n) => (n % 3 ? 'caf\u00e9' : 'cafe\u0301'));
  const { couch } = await serveView(docs);
  const rows = await read(couchView({ ...VIEW, pageSize: 2 }), couch);
  expect(idsOf(rows)).toEqual(docs.map(({ _id }) => _id));
});

test('deleting rows behind and at the next page loses no other row', async () => {
  const docs = documents(9, () => 'same');
  const { couch, database } = await serveView(docs);
  couch.before = ({ options }) => {
    if (options.startkey_docid === 'doc000003') database.remove('doc000000', 'doc000003');
  };
  const rows = await read(couchView({ ...VIEW, pageSize: 3, concurrency: 1 }), couch);
  expect(idsOf(rows)).toEqual(docs.map(({ _id }) => _id).toSpliced(3, 1));
});

test('a document deleted during the read is null', async () => {
  const { couch, database } = await serveView(documents(2));
  database.index('d/v');
  database.forget('doc000000');
  const rows = await read(couchView({ ...VIEW, includeDocs: true }), couch);
  expect(rows.map(({ doc }) => doc?._id ?? doc)).toEqual([null, 'doc000001']);
});

test('_all_docs leaves out design documents, and nothing after them', async () => {
  const { couch } = await serveView([{ _id: '1a' }, { _id: '_design/x' }, { _id: 'b' }]);
  expect(idsOf(await read(couchAllDocs({ database: 'db', pageSize: 1 }), couch))).toEqual([
    '1a',
    'b',
  ]);
});

test('values arrive exactly as they were sent', async () => {
  const text = '{"2":1.0,"1":[9007199254740993,1e2],"s":"\\u00e9 \\"]}\\\\"}';
  const { couch } = await serveView([{ _id: 'a"\\', keys: [1], value: new Verbatim(text) }]);
  const [raw] = await read(couchView({ ...VIEW, raw: true }), couch);
  expect(raw).toEqual({ id: 'a"\\', key: '1', value: text, doc: null });
  const [parsed] = await read(couchView(VIEW), couch);
  expect(parsed?.value).toEqual({ 1: [9007199254740993n, 100], 2: 1, s: 'é "]}\\' });
});

test.each([{ reduce: false }, { reduce: true, groupLevel: 1 }] as const)(
  'a server that ignores `startkey` is an error, not an endless loop (%o)',
  async (mode) => {
    const { couch } = await serveView(documents(10));
    couch.ignored = ['startkey'];
    const source = couchView({ ...VIEW, ...(mode as object), pageSize: 2, concurrency: 1 });
    await expect(read(source, couch)).rejects.toMatchObject({ code: 'couchdb_not_paging' });
  },
);

test.each([
  [{ database: '_users' }, '`database` cannot be "_users"'],
  [{ design: '..' }, '`design` cannot be ".."'],
  [{ pageSize: 0 }, '`pageSize` cannot be "0"'],
  [{ concurrency: 1.5 }, '`concurrency` cannot be "1.5"'],
  [{ groupLevel: 1 }, 'needs `reduce: true`'],
  [{ reduce: true, includeDocs: true }, 'no documents to include'],
])('refuses the options %o', (options, message) => {
  expect(() => couchView({ ...VIEW, ...(options as object) })).toThrow(message);
});
