import { beforeAll } from 'vitest';
import { createDatabase } from '../../io/couchdb/pouch.js';
import { datastoreClient } from '../../../src/io/datastore/client.js';
import { useCouchDb } from '../../support/emulators/couchdb.js';
import { useDatastore } from '../../support/emulators/datastore.js';
import { useFirebase } from '../../support/emulators/firebase.js';

export const projects = ['shop-eu', 'shop-us', 'support'];
const sources = [...projects, 'couch', 'firebase'];

/** One user for each way of being in some of the five sources and missing from the rest. */
const users = Array.from({ length: 2 ** sources.length - 1 }, (_, index) => {
  const isIn = (source: string) => ((index + 1) >> sources.indexOf(source)) % 2 === 1;
  // Every third has a numeric id, beyond what a double holds exactly.
  return { id: index % 3 === 0 ? String(2n ** 60n + BigInt(index)) : `u${index}`, index, isIn };
});
const usersIn = (source: string) => users.filter(({ isIn }) => isIn(source));

export const expectedProfiles = users
  .map(({ id, index, isIn }) => ({
    user_id: id,
    accounts: projects.filter(isIn).map((project) => ({
      project,
      properties: { index, home: { shop: project }, since: '2024-05-06T07:08:09.000000Z' },
    })),
    careers: isIn('couch')
      ? [
          { client: 'acme', value: `welder ${index}` },
          { client: 'globex', value: '{"years":3}' },
        ]
      : [],
    firebase: isIn('firebase') ? { nickname: `nick ${index}` } : null,
  }))
  .sort((left, right) => (left.user_id < right.user_id ? -1 : 1));

/** Starts and fills the three servers. The function returned gives the variables that name them. */
export function useProfileSources() {
  const datastore = useDatastore();
  const couch = useCouchDb();
  const firebase = useFirebase({
    users: Object.fromEntries(
      usersIn('firebase').map(({ id, index }) => [id, { nickname: `nick ${index}` }]),
    ),
  });

  beforeAll(async () => {
    for (const project of projects) {
      const client = await datastoreClient({ project }, datastore.env);
      const entities = usersIn(project).map(({ id, index }) => ({
        key: client.key(['User', id.startsWith('u') ? id : client.int(id)]),
        data: { index, home: { shop: project }, since: new Date('2024-05-06T07:08:09Z') },
      }));
      await client.save([...entities, { key: client.key(['Robot', 'r2']), data: {} }]);
    }
    const careers = usersIn('couch').flatMap(({ id, index }) => [
      { _id: `globex..${id}..career`, type: 'career', career: { years: 3 } },
      { _id: `acme..${id}..career`, type: 'career', career: `welder ${index}` },
    ]);
    await createDatabase(couch.url, 'careers', careers);
  });
  return () => ({ ...datastore.env, ...couch.env, ...firebase.env });
}
