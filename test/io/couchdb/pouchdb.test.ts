import fc from 'fast-check';
import { expect, test } from 'vitest';
import { couchAllDocs, couchView } from '../../../src/io/couchdb/index.js';
import { useCouchDb } from '../../support/emulators/couchdb.js';
import { call } from './pouch.js';
import { anyDocuments, documents, idsOf, read, sorted, VIEW } from './view-helpers.js';

const pouch = useCouchDb();

const design = {
  _id: '_design/d',
  views: {
    v: {
      map: 'function (doc) { (doc.keys || []).forEach(function (key, at) { emit(key, at); }); }',
      reduce: '_count',
    },
  },
};

let databases = 0;
async function create(docs: object[]) {
  const database = `db${++databases}`;
  await call(`${pouch.url}/${database}`, 'PUT');
  await call(`${pouch.url}/${database}/_bulk_docs`, 'POST', { docs: [...docs, design] });
  const whole = async (query: string) =>
    (await call(`${pouch.url}/${database}/_design/d/_view/v?${query}`)).rows;
  return { view: { ...VIEW, database }, whole };
}

test('any view, read in small pages, has the rows and groups of one big request', async () => {
  const property = fc.asyncProperty(anyDocuments, fc.boolean(), async (docs, descending) => {
    const { view, whole } = await create(docs);
    const rows = await read(couchView({ ...view, pageSize: 2, descending }), pouch);
    const expected = (await whole('reduce=false')).map(({ id, key, value }) => [id, key, value]);
    expect(sorted(rows.map(({ id, key, value }) => [id, key, value]))).toEqual(sorted(expected));

    const grouped = couchView({ ...view, reduce: true, groupLevel: 1, pageSize: 2, descending });
    const groups = (await whole('group_level=1')).map(({ key, value }) => ({ key, value }));
    expect(sorted(await read(grouped, pouch))).toEqual(sorted(groups));
  });
  await fc.assert(property, { seed: 5, numRuns: 10 });
});

test('gives 45 rows of one key once, although `startkey_docid` is ignored', async () => {
  const docs = documents(44, () => 'same');
  docs[19]!.keys = ['same', 'same'];
  const { view } = await create(docs);
  const rows = await read(couchView({ ...view, pageSize: 20, includeDocs: true }), pouch);
  expect(idsOf(rows)).toEqual([...docs.map(({ _id }) => _id), 'doc000019'].sort());
  expect(rows.map(({ doc }) => doc?._id)).toEqual(rows.map(({ id }) => id));
});

test.each([false, true])('pages groups of four-part keys (descending: %s)', async (descending) => {
  const { view } = await create(documents(24, (n) => ['y', n % 2, n % 3, n]));
  const source = couchView({ ...view, reduce: true, groupLevel: 3, pageSize: 1, descending });
  const groups = [0, 1].flatMap((a) => [0, 1, 2].map((b) => ({ key: ['y', a, b], value: 4 })));
  expect(sorted(await read(source, pouch))).toEqual(sorted(groups));
});

test('reads _all_docs in ranges, without design documents', async () => {
  const docs = [{ _id: '1a' }, { _id: 'b' }, ...documents(60)];
  const { database } = (await create(docs)).view;
  const rows = await read(couchAllDocs({ database, pageSize: 3 }), pouch);
  expect(idsOf(rows)).toEqual(docs.map(({ _id }) => _id));
  const some = couchAllDocs({ database, startKey: '1', endKey: 'c', pageSize: 1 });
  expect(idsOf(await read(some, pouch))).toEqual(['1a', 'b']);
});

test('names a missing database or view', async () => {
  const { view } = await create([]);
  await expect(read(couchView({ ...view, database: 'absent' }), pouch)).rejects.toThrow(
    /\/absent\/.* 404 /,
  );
  await expect(read(couchView({ ...view, view: 'absent' }), pouch)).rejects.toThrow(
    /_view\/absent .* 404 /,
  );
});
