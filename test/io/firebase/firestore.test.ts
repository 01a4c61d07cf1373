import { FieldValue, Firestore, GeoPoint, Timestamp } from '@google-cloud/firestore';
import { describe, expect, onTestFinished, test } from 'vitest';
import { datastoreEntities } from '../../../src/io/datastore/index.js';
import { firestoreDocuments } from '../../../src/io/firebase/index.js';
import { readSource, runContext } from '../../support/context.js';
import { useFirestore } from '../../support/emulators/firestore.js';
import { freePort } from '../../support/tools.js';
import { breakingProxy, numbered, put } from '../datastore/support.js';

describe('documents', () => {
  const emulator = useFirestore();

  function client(projectId, databaseId?) {
    const firestore = new Firestore({ projectId, databaseId, host: emulator.host, ssl: false });
    onTestFinished(() => firestore.terminate());
    return firestore;
  }
  const read = async (options, env = emulator.env) =>
    (await readSource(firestoreDocuments(options), runContext({ env }))).values;
  const paths = async (options) => (await read(options)).map(({ path }) => path);

  test('every type arrives as plain data', async () => {
    const db = client('test-project');
    await db.doc('users/ann').set({
      big: 2n ** 63n - 1n,
      list: [1, 0.5, NaN, null, false, ''],
      at: new Timestamp(1, 123_456_000),
      blob: Buffer.from([0, 255]),
      home: { point: new GeoPoint(0, 10.5), empty: {} },
      boss: db.doc('users/bo'),
      vector: FieldValue.vector([1, 2]),
    });
    const time = expect.stringMatching(/^\d{4}-.*\.\d{6}Z$/);
    expect(await read({ collection: 'users' })).toStrictEqual([
      {
        id: 'ann',
        path: 'users/ann',
        createTime: time,
        updateTime: time,
        data: {
          big: 2n ** 63n - 1n,
          list: [1n, 0.5, NaN, null, false, ''],
          at: '1970-01-01T00:00:01.123456Z',
          blob: new Uint8Array([0, 255]),
          home: { point: { latitude: 0, longitude: 10.5 }, empty: {} },
          boss: 'users/bo',
          vector: [1, 2],
        },
      },
    ]);
  });

  test('pages give every document once', async () => {
    const db = client('paged');
    const all = ['10', '9', 'Z', 'a b', 'é', '😀'].map((id) => `users/${id}`);
    await Promise.all(all.map((path) => db.doc(path).set({})));
    for (const pageSize of [1, 4, 6, 7]) {
      expect(await paths({ project: 'paged', collection: 'users', pageSize })).toEqual(all);
    }
    expect(await paths({ project: 'paged', collection: 'nobody' })).toEqual([]);
  });

  test('reads a subcollection or a group, in a named database', async () => {
    const db = client('shop', 'europe');
    const all = ['orders/1', 'users/ann/orders/2', 'users/bo/orders/3'];
    await Promise.all(all.map((path) => db.doc(path).set({})));
    const place = { project: 'shop', database: 'europe', pageSize: 1 };
    expect(await paths({ ...place, collection: 'orders' })).toEqual([all[0]]);
    expect(await paths({ ...place, collection: 'users/ann/orders' })).toEqual([all[1]]);
    expect(await paths({ ...place, collection: 'orders', group: true })).toEqual(all);
    expect(await paths({ project: 'shop', collection: 'orders' })).toEqual([]);
  });

  test('a stream that breaks is read again, with no document lost or doubled', async () => {
    const db = client('broken');
    const ids = ['a', 'b', 'c', 'd'];
    await Promise.all(ids.map((id) => db.doc(`users/${id}`).set({})));
    const env = await breakingProxy(emulator.host);
    const documents = await read({ project: 'broken', collection: 'users' }, env);
    expect(documents.map(({ id }) => id)).toEqual(ids);
  });

  test('a server that is down fails the read, and may be tried again', async () => {
    const env = { FIRESTORE_EMULATOR_HOST: `127.0.0.1:${await freePort()}` };
    await expect(read({ collection: 'users' }, env)).rejects.toMatchObject({
      code: 'firestore_unavailable',
      message: expect.stringContaining('collection users in project test-project'),
      retryable: true,
    });
  });

  test("a document's path is refused as the graph is built", () => {
    expect(() => firestoreDocuments({ collection: 'users/ann' })).toThrow('not the path of a');
  });
});

describe('Datastore mode', () => {
  const emulator = useFirestore('datastore-mode');

  test('serves the operators and named databases that the Datastore emulator lacks', async () => {
    const place = { database: 'europe', namespace: 'shop' };
    const all = numbered('User', 4);
    await put(all, emulator.env, place);
    const numbers = async (options) => {
      const source = datastoreEntities({ kind: 'User', ...place, ...options });
      const { values } = await readSource(source, runContext({ env: emulator.env }));
      return values.map(({ properties }) => properties.n).sort();
    };
    expect(await numbers({})).toEqual([0n, 1n, 2n, 3n]);
    expect(await numbers({ where: [['n', 'in', [1n, 3n]]] })).toEqual([1n, 3n]);
    expect(await numbers({ where: [['n', 'not in', [1n, 3n]]] })).toEqual([0n, 2n]);
    expect(await numbers({ where: [['n', '!=', 1n]] })).toEqual([0n, 2n, 3n]);
    expect(await numbers({ incremental: { cursor: 'c', property: 'n' } })).toHaveLength(4);
    expect(await numbers({ database: '(default)' })).toEqual([]);
  });
});
