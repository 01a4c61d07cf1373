import { describe, expect, test } from 'vitest';
import { couchChanges } from '../../../src/io/couchdb/index.js';
import { readSource, runContext } from '../../support/context.js';
import { couchDouble } from '../../support/couch-double/index.js';
import { useCouchDb } from '../../support/emulators/couchdb.js';
import { call } from './pouch.js';

const source = couchChanges({ database: 'db', cursor: 'test', pageSize: 2 });
const replaced = { code: 'couchdb_database_replaced', retryable: false };

/** Each call is a run that commits. It gives `ID` for a change and `-ID` for a deletion. */
function follower({ env }: { env: Record<string, string> }) {
  let cursor;
  return async ({ fullRefresh = false } = {}) => {
    const run = await readSource(source, runContext({ env, cursor, fullRefresh }));
    cursor = JSON.parse(JSON.stringify(run.cursor));
    return run.values.map(({ id, doc }) => (doc ? doc._id : `-${id}`));
  };
}

const named = (...ids: string[]) => ids.map((_id) => ({ _id }));

describe('on the double', () => {
  test('gives everything, then only what changed, then nothing', async () => {
    const couch = await couchDouble();
    const database = couch.create('db').put(named('a', '_design/x', 'b', 'c'));
    const run = follower(couch);
    expect(await run()).toEqual(['a', 'b', 'c']);
    database.put(named('d', 'a')).remove('b');
    expect(await run()).toEqual(['d', 'a', '-b']);
    expect(await run()).toEqual([]);
    expect(await run({ fullRefresh: true })).toEqual(['c', 'd', 'a', '-b']);
  });

  test('a write before any request of a run is in that run or the next', async () => {
    const couch = await couchDouble();
    const database = couch.create('db').put(named('a', 'b', 'c'));
    const run = follower(couch);
    couch.before = () => void database.put(named(`new${couch.requests.length}`));
    const seen = [...(await run()), ...(await run())];
    couch.before = () => undefined;
    seen.push(...(await run()));
    expect(new Set(seen)).toEqual(new Set(database.entries.keys()));
  });

  test('a document that changes during the read comes again, at a higher position', async () => {
    const couch = await couchDouble();
    const database = couch.create('db').put(named('a', 'b', 'c'));
    couch.before = ({ options }) => {
      if (options.since?.startsWith('2-')) database.remove('a');
    };
    const { values } = await readSource(source, runContext({ env: couch.env }));
    expect(values.filter(({ id }) => id === 'a')).toMatchObject([
      { position: 0, doc: { _id: 'a' } },
      { position: 3, doc: null },
    ]);
  });

  test('a page that is cut off is asked for again', async () => {
    const couch = await couchDouble();
    couch.create('db').put(named('a', 'b', 'c'));
    couch.before = () => (couch.requests.length % 2 ? 'short' : undefined);
    expect(await follower(couch)()).toEqual(['a', 'b', 'c']);
  });

  test.each([
    { how: 'its creation time', hidden: false, docs: named('a', 'b', 'c') },
    { how: 'a document that it lacks', hidden: true, docs: named('x', 'y', 'z') },
    { how: 'a revision that it lacks', hidden: true, docs: [{ _id: 'b', other: true }] },
  ])('tells a recreated database by $how', async ({ hidden, docs }) => {
    const couch = await couchDouble();
    couch.hidesCreationTime = hidden;
    couch.create('db').put(named('a', 'b'));
    const run = follower(couch);
    await run();
    couch.create('db').put(docs);
    await expect(run()).rejects.toMatchObject(replaced);
    expect(await run({ fullRefresh: true })).toEqual(docs.map(({ _id }) => _id));
    expect(await run()).toEqual([]);
  });

  test('refuses a cursor of an unknown format', async () => {
    const context = runContext({ env: (await couchDouble()).env, cursor: { version: 2 } });
    await expect(source.split(context)).rejects.toMatchObject({ code: 'unknown_version' });
  });
});

describe('on pouchdb-server', () => {
  const pouch = useCouchDb();
  const write = (body: object) => call(`${pouch.url}/db/_bulk_docs`, 'POST', body);
  async function recreate(docs: object[]) {
    await call(`${pouch.url}/db`, 'DELETE').catch(() => undefined);
    await call(`${pouch.url}/db`, 'PUT');
    return write({ docs });
  }

  test('follows inserts and deletions from an empty database on', async () => {
    await recreate([]);
    const run = follower(pouch);
    expect(await run()).toEqual([]);
    const [{ rev }] = await write({ docs: named('a', 'b', 'c') });
    expect((await run()).sort()).toEqual(['a', 'b', 'c']);
    await write({ docs: [{ _id: 'a', _rev: rev, _deleted: true }] });
    expect(await run()).toEqual(['-a']);
    expect(await run()).toEqual([]);
  });

  test('takes a new winner of a conflict for a change, not for another database', async () => {
    await recreate([]);
    await write({ new_edits: false, docs: [{ _id: 'a', _rev: '1-aa' }] });
    const run = follower(pouch);
    await run();
    await write({ new_edits: false, docs: [{ _id: 'a', _rev: '1-bb' }] });
    expect(await run()).toEqual(['a']);
  });

  test.each([
    { size: 'fewer', docs: named('c') },
    { size: 'more', docs: named('v', 'w', 'x', 'y', 'z') },
  ])('tells a database recreated with $size changes', async ({ docs }) => {
    await recreate(named('a', 'b', 'c'));
    const run = follower(pouch);
    await run();
    await recreate(docs);
    await expect(run()).rejects.toMatchObject(replaced);
  });
});
