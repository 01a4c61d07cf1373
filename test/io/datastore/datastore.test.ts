import { Datastore } from '@google-cloud/datastore';
import { status } from '@grpc/grpc-js';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { datastoreClient } from '../../../src/io/datastore/client.js';
import { keyLabel } from '../../../src/io/datastore/entity.js';
import { datastoreEntities } from '../../../src/io/datastore/index.js';
import { readSource, runContext } from '../../support/context.js';
import { useDatastore } from '../../support/emulators/datastore.js';
import { faultyProxy, numbered, put, stage } from './support.js';

const emulator = useDatastore();
beforeEach(() => emulator.reset());

const read = (options, context = {}) =>
  readSource(datastoreEntities(options), runContext({ env: emulator.env, ...context }));
const entitiesOf = async (options) => (await read(options)).values;
const labels = (entities) => entities.map(({ key }) => keyLabel(key)).sort();
const user = (id, properties = {}) => ({ key: { kind: 'User', id }, properties });

describe('values', () => {
  const team = { kind: 'Team', id: 2n ** 63n - 1n };
  const everything = {
    key: { kind: 'User', id: 'ann/😀', parent: team },
    properties: {
      nothing: null,
      flags: [true, false],
      integers: [0n, 1n, 2n ** 53n + 1n, -(2n ** 63n)],
      doubles: [0, 1, 0.1, NaN, Infinity, -Infinity],
      empty: '',
      none: [],
      times: ['0001-01-01T00:00:00.000000Z', '1969-12-31T23:59:59.999999Z'].map((timestamp) => ({
        timestamp,
      })),
      blob: new Uint8Array([0, 255]),
      points: [
        { latitude: 59.9, longitude: -10.75 },
        { latitude: 0, longitude: 0 },
      ],
      keys: [team, { kind: 'User', id: '7', project: 'other', namespace: 'eu' }],
      home: {
        key: { kind: 'Address' },
        properties: { lines: ['a', 'b'], inner: { properties: { kind: 'flat', id: 3n } } },
        unindexed: ['lines'],
      },
      bio: 'é'.repeat(5000),
    },
    unindexed: ['bio'],
    meanings: { bio: 15 },
  };

  test('every type survives being written, read, and copied to another project', async () => {
    await put([everything], emulator.env, { project: 'one', namespace: 'us' });
    const first = await entitiesOf({ kind: 'User', project: 'one', namespace: 'us' });
    expect(first).toStrictEqual([everything]);

    await put(structuredClone(first), emulator.env, { project: 'two' });
    expect(await entitiesOf({ kind: 'User', project: 'two' })).toStrictEqual([everything]);
    expect(await entitiesOf({ kind: 'User', project: 'one' })).toEqual([]);
  });

  test("the official client's entities are read, and it reads ours", async () => {
    const client = await datastoreClient({ project: 'test-project' }, emulator.env);
    const at = new Date('2024-05-06T07:08:09.123Z');
    const data = { count: Datastore.int('9007199254740993'), ratio: Datastore.double(2), at };
    await client.save({ key: client.key(['Team', 7, 'User', 'ann']), data });
    expect(await entitiesOf({ kind: 'User' })).toEqual([
      {
        key: { kind: 'User', id: 'ann', parent: { kind: 'Team', id: 7n } },
        properties: {
          count: 9007199254740993n,
          ratio: 2,
          at: { timestamp: '2024-05-06T07:08:09.123000Z' },
        },
      },
    ]);

    const zoned = { timestamp: '2024-05-06T09:08:09.123+02:00' };
    const home = { properties: { city: 'Oslo' } };
    await put([user(5n, { at, zoned, home, skipped: undefined })], emulator.env);
    const [found] = await client.get(client.key(['User', 5]));
    expect(Object.fromEntries(Object.entries(found))).toEqual({
      at,
      zoned: at,
      home: home.properties,
    });
  });

  test('text too long for an index is left out of it', async () => {
    await put([user('a', { fits: 'x'.repeat(1500), tags: ['a', 'é'.repeat(751)] })], emulator.env);
    expect(await entitiesOf({ kind: 'User' })).toMatchObject([{ unindexed: ['tags'] }]);
  });
});

describe('the source', () => {
  test('reads a kind in several parts, each entity once', async () => {
    const all = numbered('User', 4000).map((entity, index) =>
      index % 3 === 0
        ? {
            ...entity,
            key: { ...entity.key, parent: { kind: 'Zone', id: BigInt(1 + (index % 7)) } },
          }
        : entity,
    );
    await put([...all, ...numbered('Other', 5)], emulator.env);
    const { values, parts } = await read({ kind: 'User' });
    expect(parts.length).toBeGreaterThan(1);
    expect(labels(values)).toEqual(labels(all));

    const zone = { kind: 'Zone', id: 2n };
    const below = await entitiesOf({ kind: 'User', where: [['__key__', 'has ancestor', zone]] });
    expect(labels(below)).toEqual(labels(all).filter((label) => label.startsWith('Zone/2/')));
    expect(await entitiesOf({ kind: 'User', where: [['n', '=', 3998n]] })).toEqual([all[3998]]);
    const range = await entitiesOf({ kind: 'User', where: [['n', '>=', 2000n]] });
    expect(labels(range)).toEqual(labels(all.slice(2000)));
  });

  test('gives an entity once when its array matches on several pages', async () => {
    const all = numbered('User', 1100).map(({ key, properties: { n } }) => ({
      key,
      properties: { scores: [n, n + 5000n] },
    }));
    await put(all, emulator.env);
    const found = await entitiesOf({ kind: 'User', where: [['scores', '>=', 0n]] });
    expect(labels(found)).toEqual(labels(all));
  });

  test('warns of a whole number that is compared as a double', async () => {
    const log = { warn: vi.fn() };
    await read({ kind: 'User', where: [['age', '=', 30]] }, { log });
    expect(log.warn).toHaveBeenCalledWith(expect.stringContaining('write 30n'));
  });
});

describe('the sink', () => {
  test('changes nothing before its commit, and the same on a second', async () => {
    await put([user('old'), user('kept', { v: 1n })], emulator.env);
    const { commit } = await stage(
      [
        { delete: user('old').key },
        { delete: user('absent').key },
        user('kept', { v: 2n }),
        user('kept', { w: 3n }),
      ],
      emulator.env,
    );
    expect(labels(await entitiesOf({ kind: 'User' }))).toEqual(['User/"kept"', 'User/"old"']);
    for (let times = 0; times < 2; times++) {
      expect(await commit()).toEqual({
        kind: 'datastore',
        target: 'project test-project',
        rows: 4,
      });
      expect(await entitiesOf({ kind: 'User' })).toEqual([user('kept', { w: 3n })]);
    }
  });

  test('sends large entities in requests that fit', async () => {
    const large = Array.from({ length: 12 }, (_, i) =>
      user(`u${i}`, { text: '€'.repeat(330_000) }),
    );
    await put(large, emulator.env);
    const found = await entitiesOf({ kind: 'User' });
    expect(found.map(({ properties }) => properties.text === large[0]!.properties.text)).toEqual(
      Array(12).fill(true),
    );
  });

  test('says how far a broken commit got, and finishes it when asked again', async () => {
    const denied = { code: status.PERMISSION_DENIED, details: 'No.' };
    const env = await faultyProxy(emulator.host, (call) => call === 2 && denied);
    const { commit } = await stage(numbered('User', 600), env);
    await expect(commit()).rejects.toThrow(/roles\/datastore.user .* At least 500 changes/);
    await commit();
    expect(await entitiesOf({ kind: 'User' })).toHaveLength(600);
  });

  test('refuses changes staged in an unknown version', async () => {
    const { plan, commit } = await stage([user('a')], emulator.env);
    plan.version = 2;
    await expect(commit()).rejects.toMatchObject({ code: 'unknown_version' });
  });
});

describe('a rising property', () => {
  const incremental = { cursor: 'users', property: 'at' };
  /** Each call is one committed run, and gives the ids that it read. */
  function runs(options = {}) {
    let cursor;
    return async (context = {}) => {
      const run = await read({ kind: 'User', incremental, ...options }, { cursor, ...context });
      cursor = run.cursor === undefined ? undefined : JSON.parse(JSON.stringify(run.cursor));
      return run.values.map(({ key }) => key.id).sort();
    };
  }
  const write = (values) =>
    put(
      Object.entries(values).map(([id, at]) => user(id, { at })),
      emulator.env,
    );

  test.for([
    ['timestamps', (n) => ({ timestamp: `2024-01-01T00:00:00.00000${n}Z` })],
    ['integers', (n) => 2n ** 60n + BigInt(n)],
    ['doubles', (n) => 8 + n],
    ['strings', (n) => `v${n}`],
  ] as const)('of %s: each change is read once, also at a tie', async ([, at]) => {
    const run = runs();
    expect(await run()).toEqual([]);
    await write({ a: at(1), b: at(2), unset: null });
    expect(await run()).toEqual(['a', 'b', 'unset']);
    expect(await run()).toEqual([]);
    await write({ tie: at(2) });
    expect(await run()).toEqual(['tie']);
    await write({ later: at(2), a: at(3) });
    expect(await run()).toEqual(['a', 'later']);
    await put([{ delete: user('a').key }], emulator.env);
    expect(await run()).toEqual([]);
    expect(await run({ fullRefresh: true })).toEqual(['b', 'later', 'tie', 'unset']);
  });

  test('what is written during a run is left to the next', async () => {
    await write({ a: 1n });
    const source = datastoreEntities({ kind: 'User', incremental });
    const context = runContext({ env: emulator.env });
    const split = await source.split(context);
    await write({ tie: 1n, b: 2n });
    const first = await readSource({ ...source, split: async () => split }, context);
    const second = await readSource(source, { ...context, cursor: split.cursor });
    expect(labels(first.values)).toEqual(['User/"a"']);
    expect(labels(second.values)).toEqual(['User/"b"', 'User/"tie"']);
  });

  test('more ties than the cursor can list are still read once', async () => {
    await write(Object.fromEntries(Array.from({ length: 1001 }, (_, i) => [`u${i}`, 1n])));
    const run = runs();
    expect(await run()).toHaveLength(1001);
    expect(await run()).toEqual([]);
    await write({ next: 2n });
    expect(await run()).toEqual(['next']);
  });

  test('a write that has not settled waits, so a slower one is not overtaken', async () => {
    const ago = (seconds) => new Date(Date.now() - seconds * 1000);
    const run = runs({ incremental: { ...incremental, settleSeconds: 3600 } });
    await write({ old: ago(9000), fresh: ago(10) });
    expect(await run()).toEqual(['old']);
    await write({ slow: ago(5000) });
    expect(await run()).toEqual(['slow']);
  });

  test('a value of another type stops the run before it moves the cursor', async () => {
    const run = runs();
    await write({ a: new Date(0) });
    await run();
    await write({ stray: 'yesterday' });
    await expect(run()).rejects.toThrow('of User/"stray" is of type string where timestamp');
    await expect(runs()()).rejects.toMatchObject({ code: 'datastore_not_rising' });
  });

  test('a property that no index holds is an error, not an empty result', async () => {
    await put([{ ...user('a', { at: 1n }), unindexed: ['at'] }], emulator.env);
    await expect(runs()()).rejects.toThrow('no entity has an indexed value for at');
  });

  test('a cursor of another query or version is refused', async () => {
    await write({ a: 1n });
    const { cursor } = await read({ kind: 'User', incremental });
    await expect(read({ kind: 'Team', incremental }, { cursor })).rejects.toThrow(
      /follows at of Datastore kind User .* Reset it/,
    );
    const future = { cursor: { ...(cursor as object), version: 2 } };
    await expect(read({ kind: 'User', incremental }, future)).rejects.toThrow('cannot read');
  });
});

describe('faults', () => {
  const through = async (fault, context = {}) =>
    read(
      { kind: 'User', project: 'shop' },
      { env: await faultyProxy(emulator.host, fault), ...context },
    );

  test('a page that fails is asked for again', async () => {
    const all = numbered('User', 30);
    await put(all, emulator.env, { project: 'shop' });
    const { values } = await through((call) => call % 2 === 1 && { code: status.UNAVAILABLE });
    expect(labels(values)).toEqual(labels(all));
  });

  test.for([
    ['PERMISSION_DENIED', 'permission_denied', /roles\/datastore.viewer on project shop to the/],
    ['NOT_FOUND', 'datastore_not_found', /kind User in project shop.*Check the names/],
    ['FAILED_PRECONDITION', 'datastore_needs_index', /index.yaml/],
    ['UNAVAILABLE', 'datastore_unavailable', /kind User in project shop/],
  ] as const)('%s is explained', async ([name, code, message]) => {
    await expect(
      through(() => ({ code: status[name], details: 'no index' })),
    ).rejects.toMatchObject({
      code,
      message: expect.stringMatching(message),
      retryable: name === 'UNAVAILABLE',
    });
  });

  test('a cancelled run does not wait for a silent server', async () => {
    const run = new AbortController();
    const cancel = () => {
      run.abort(new Error('cancelled'));
      return 'hang';
    };
    await expect(through(cancel, { signal: run.signal })).rejects.toThrow('cancelled');
  });
});
