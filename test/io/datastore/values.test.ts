import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { compareKeys } from '../../../src/io/datastore/entity.js';
import { connectionTo } from '../../../src/io/datastore/google.js';
import { explain } from '../../../src/io/datastore/grpc-errors.js';
import { datastoreEntities, datastoreJson } from '../../../src/io/datastore/index.js';
import { runContext, scratchFolder } from '../../support/context.js';
import { stage } from './support.js';

const key = { kind: 'User', id: 'ann' };
const holding = (value) => ({ key, properties: { p: value } });
const nested = (depth) => (depth === 0 ? 1n : { properties: { p: nested(depth - 1) } });

test.for([
  [holding(2n ** 63n), 'property "p": 9223372036854775808 does not fit in 64 bits'],
  [holding([[1n]]), 'an array cannot hold an array'],
  [holding([undefined]), 'no type for [object Undefined]'],
  [holding(new Map()), 'no type for [object Map]'],
  [holding({ city: 'Oslo' }), 'write an embedded entity as { properties'],
  [holding({ timestamp: '2024-01-01T00:00:00Z', by: 'ann' }), 'write an embedded entity'],
  [holding({ timestamp: '2023-02-30T00:00:00Z' }), 'is not a time'],
  [holding({ timestamp: '2023-02-03 10:00' }), 'is not a time'],
  [holding(new Date(NaN)), 'is not a time'],
  [holding({ latitude: 91, longitude: 0 }), 'latitude within ±90'],
  [holding('\ud83d'), 'half of a surrogate pair'],
  [holding(nested(21)), 'nest at most 20 deep'],
  [holding('x'.repeat(2 ** 20)), 'the limit is 1048572'],
  [{ key, properties: { __p__: 1n } }, 'must not start and end with "__"'],
  [{ key }, '`properties` must be a plain object'],
  [{ key: { kind: 'User', id: 7 }, properties: {} }, 'a string, or a bigint'],
  [{ key: { kind: 'User', id: 0n }, properties: {} }, 'other than 0n'],
  [{ delete: { kind: 'User' } }, 'a string, or a bigint'],
  [{ delete: { kind: 'User', id: '' } }, 'text of 1 to 1500 bytes'],
  [{ delete: { ...key, project: 'other' } }, 'another project'],
  [{ delete: { ...key, namespace: 'a b' } }, 'cannot name a namespace'],
  [null, 'expected { key, properties } or { delete: key }'],
])('the sink rejects change %#, and keeps the rest', async ([change, reason]) => {
  const { rejects, files } = await stage([holding(1n), change, holding(2n)], {});
  expect(rejects).toEqual([[1, expect.stringContaining(reason as string)]]);
  expect(files).toMatchObject([{ rows: 2 }]);
});

test('keys sort as in Datastore', () => {
  const team = { kind: 'Team', id: 9n };
  const sorted = [
    team,
    { kind: 'User', id: 1n, parent: team },
    { kind: 'Team', id: 10n },
    ...[2n ** 62n, 2n ** 62n + 1n, '10', '9', 'Z', 'a', '\uffee', '😀'].map((id) => ({
      ...key,
      id,
    })),
  ];
  expect(sorted.toReversed().sort(compareKeys)).toEqual(sorted);
});

test('JSON keeps every digit', () => {
  const json = datastoreJson({
    small: 7n,
    big: 2n ** 53n + 1n,
    odd: [NaN, -Infinity, 0.5, null],
    at: { timestamp: '2024-05-06T07:08:09.123456Z' },
    blob: new Uint8Array([1, 2, 3]),
    boss: { ...key, parent: { kind: 'Team', id: 7n } },
    home: { properties: { at: { latitude: 1, longitude: 2 } } },
  });
  expect(json).toEqual({
    small: 7,
    big: '9007199254740993',
    odd: ['NaN', '-Infinity', 0.5, null],
    at: '2024-05-06T07:08:09.123456Z',
    blob: 'AQID',
    boss: 'Team/7/User/"ann"',
    home: { at: { latitude: 1, longitude: 2 } },
  });
});

describe('mistakes', () => {
  test.for([
    [{ kind: '' }, 'needs a `kind`'],
    [{ kind: 'K', project: 'My Project' }, '"My Project" cannot name a project'],
    [{ kind: 'K', where: [['a', '==', 1n]] }, 'must be one of =, !='],
    [{ kind: 'K', where: [['a', '=', undefined]] }, 'condition on "a" is not valid'],
    [{ kind: 'K', incremental: { property: 'at' } }, 'needs a `cursor`'],
  ])('query %# is refused as the graph is built', ([options, message]) => {
    expect(() => datastoreEntities(options as never)).toThrow(message);
  });

  test.for([
    [{ project: undefined }, 'GOOGLE_CLOUD_PROJECT'],
    [
      { env: { DATASTORE_EMULATOR_HOST: 'localhost' } },
      'DATASTORE_EMULATOR_HOST: must be HOST:PORT',
    ],
    [{ env: { GOOGLE_APPLICATION_CREDENTIALS: '/no/key.json' } }, 'no Google credentials'],
  ])('%j is explained', async ([settings, message]) => {
    const split = datastoreEntities({ kind: 'K' }).split(runContext(settings as never));
    await expect(split).rejects.toThrow(message);
  });

  test('a refusal names the account in the key file', async () => {
    const file = join(scratchFolder(), 'key.json');
    const email = 'loader@home.iam.gserviceaccount.com';
    const account = { type: 'service_account', client_email: email, private_key: 'unused' };
    writeFileSync(file, JSON.stringify(account));
    const connection = await connectionTo(undefined, { GOOGLE_APPLICATION_CREDENTIALS: file });
    const error = await explain(Object.assign(new Error('Missing permissions.'), { code: 7 }), {
      service: 'datastore',
      action: 'read',
      project: 'shop',
      role: 'roles/datastore.viewer',
      account: connection.account,
    });
    expect(error.message).toContain(`Grant roles/datastore.viewer on project shop to ${email}`);
  });
});
