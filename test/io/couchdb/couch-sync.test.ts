import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../support/context.js';
import { couchDouble, Verbatim } from '../../support/couch-double/index.js';
import { useCouchDb } from '../../support/emulators/couchdb.js';
import { queryRows, spawnCli, startService } from '../../support/service.js';
import { call } from './pouch.js';

const pouch = useCouchDb();

const mirrored = (env, table = 'Dataset.CouchMirror') =>
  queryRows(`SELECT id, rev, doc::VARCHAR AS doc FROM ${table} ORDER BY id`, env);

test('the table equals the database after each finished run, whatever was killed before', async () => {
  const database = `${pouch.url}/careers`;
  await call(database, 'PUT');
  const documents = async () => (await call(`${database}/_all_docs?include_docs=true`)).rows;

  // An id that is absent is inserted. One that is present is updated or deleted.
  const edit = fc.record({
    id: fc.nat(39),
    deletes: fc.boolean(),
    text: fc.string({ unit: 'grapheme' }),
  });
  const batch = fc.uniqueArray(edit, { selector: ({ id }) => id, minLength: 8, maxLength: 20 });
  const batches = fc.sample(batch, { seed: 8, numRuns: 20 });
  async function change() {
    const revisions = new Map((await documents()).map(({ id, value }) => [id, value.rev]));
    const docs = batches.pop()!.map(({ id, deletes, text }) => {
      const _rev = revisions.get(`doc${id}`);
      return { _id: `doc${id}`, _rev, _deleted: deletes && _rev !== undefined, text };
    });
    expect(await call(`${database}/_bulk_docs`, 'POST', { docs })).toMatchObject(
      docs.map(() => ({ ok: true })),
    );
  }

  const env = { ...pouch.env, HEADGATE_DATA: scratchFolder(), HEADGATE_LEASE_SECONDS: '1' };
  const NODE_OPTIONS = `--import=${new URL('fixtures/crash.js', import.meta.url).href}`;
  async function sync(CRASH_AT?: string) {
    await change();
    const { child, exited } = spawnCli(['run', 'couch-sync', '--json'], {
      ...env,
      NODE_OPTIONS,
      CRASH_AT,
    });
    const { code, stdout, stderr } = await exited;
    expect(child.signalCode ?? code, stderr).toBe(CRASH_AT ? 'SIGKILL' : 0);
    if (CRASH_AT) return;
    const table = (await mirrored(env)).map((row) => ({ ...row, doc: JSON.parse(row.doc) }));
    expect(table).toEqual((await documents()).map(({ id, doc }) => ({ id, rev: doc._rev, doc })));
    return JSON.parse(stdout);
  }

  await sync('inside the transaction');
  await sync();
  for (const point of [
    'while reading',
    'inside the transaction',
    'between table and cursor',
    'on reporting success',
  ]) {
    await sync(point);
    await sync();
  }
  // The cursor has kept up, too.
  const changes = batches.at(-1)!.length;
  expect((await sync()).steps[0].out).toBe(changes);
});

test('each table has its own cursor, and a recreated database needs a full refresh', async () => {
  const couch = await couchDouble();
  const big = new Verbatim('12345678901234567890');
  const database = couch
    .create('careers')
    .put([{ _id: 'a', big }, { _id: '_design/x' }, { _id: 'b' }]);
  const service = await startService(couch.env);
  const ids = async (table?: string) => (await mirrored(service.env, table)).map(({ id }) => id);

  await service.run('couch-sync');
  database.remove('b');
  await service.run('couch-sync', { table: 'Dataset.Other' });
  expect(await mirrored(service.env, 'Dataset.Other')).toMatchObject([
    { id: 'a', doc: expect.stringContaining(`"big":${big.text}`) },
  ]);
  await service.run('couch-sync');
  expect(await ids()).toEqual(['a']);

  couch.create('careers').put([{ _id: 'z' }]);
  expect((await service.run('couch-sync')).error.code).toBe('couchdb_database_replaced');
  await service.run('couch-sync', {}, { fullRefresh: true });
  expect(await ids()).toEqual(['z']);

  couch.create('careers');
  await service.run('couch-sync', {}, { fullRefresh: true });
  expect(await ids()).toEqual([]);
});

test('a document that changes twice in one run is mirrored in its later state', async () => {
  const couch = await couchDouble();
  const docs = Array.from({ length: 1001 }, (_, n) => ({ _id: `doc${n}` }));
  const database = couch.create('careers').put(docs);
  couch.before = ({ options }) => {
    if (options.since?.startsWith('1000-'))
      database.remove('doc0').put([{ _id: 'doc1', later: true }]);
  };
  const service = await startService(couch.env);
  expect(await service.run('couch-sync')).toMatchObject({ state: 'succeeded' });
  const table = await mirrored(service.env);
  expect(table).toHaveLength(1000);
  expect(table[0]).toMatchObject({ id: 'doc1', rev: database.entries.get('doc1')!.rev });
});
