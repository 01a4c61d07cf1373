import {
  bigQuery,
  coGroupByKey,
  datastoreEntities,
  datastoreJson,
  definePipeline,
  firebaseChildren,
  firebasePath,
  projectId,
  tableSpec,
  z,
  type Root,
  type RunContext,
  type Source,
} from 'headgate';
import { careersParams, careersView, toCareer } from './lib/careers.js';

const schema = [
  { name: 'user_id', type: 'STRING', mode: 'REQUIRED' },
  {
    name: 'accounts',
    type: 'RECORD',
    mode: 'REPEATED',
    fields: [
      { name: 'project', type: 'STRING' },
      { name: 'properties', type: 'JSON' },
    ],
  },
  {
    name: 'careers',
    type: 'RECORD',
    mode: 'REPEATED',
    fields: [
      { name: 'client', type: 'STRING' },
      { name: 'value', type: 'STRING' },
    ],
  },
  { name: 'firebase', type: 'JSON' },
] as const;

export default definePipeline({
  name: 'user-profiles',
  description:
    'Joins the users of several Datastore projects, CouchDB and Firebase into one table.',
  params: z.object({
    projects: z
      .array(projectId())
      .max(100)
      .default([])
      .describe("The projects whose Datastore is read. By default, the run's own."),
    kind: z.string().min(1).default('User').describe("The kind whose keys are the users' ids."),
    ...careersParams.shape,
    firebasePath: firebasePath().default('users').describe('Where Firebase keeps the users.'),
    table: tableSpec().default('Dataset.UserProfile').describe('The table to replace.'),
  }),

  build(root, { projects, kind, firebasePath: path, table, ...view }) {
    const [first, ...others] = new Set(projects);
    const accounts = accountsIn(root, kind, first).flatten(
      'All accounts',
      ...others.map((project) => accountsIn(root, kind, project)),
    );
    const careers = root.read('Read careers', careersView(view)).map('Key careers', (row) => {
      const { user_id, ...career } = toCareer(row);
      return [user_id, career];
    });
    const users = onlyWith(
      firebaseChildren({ path }),
      'FIREBASE_DATABASE_URL',
      ({ env }) => env.FIREBASE_DATABASE_URL,
    );
    const firebase = root
      .read('Read Firebase', users)
      .map('Key Firebase users', ({ key, value }) => [key, value]);

    coGroupByKey('Join', { accounts, careers, firebase })
      .map('To rows', ([user_id, found]) => ({
        user_id,
        accounts: sorted(found.accounts),
        careers: sorted(found.careers),
        firebase: [...found.firebase][0] ?? null,
      }))
      .write('Load', bigQuery(table, { schema, write: 'truncate' }));
  },
});

function accountsIn(root: Root, kind: string, project: string | undefined) {
  const name = project ?? 'own project';
  const entities = datastoreEntities({ project, kind });
  return root
    .read(
      `Read ${name}`,
      onlyWith(entities, 'project', (run) => project ?? run.project),
    )
    .map(`Key ${name}`, ({ key, properties }, { run }) => [
      String(key.id),
      { project: project ?? run.project, properties: datastoreJson(properties) },
    ]);
}

/** The source where a setting has a value, and else an empty one. */
function onlyWith<T>(
  source: Source<T>,
  setting: string,
  valueOf: (run: RunContext) => string | undefined,
): Source<T> {
  return {
    ...source,
    split(context) {
      if (valueOf(context)) return source.split(context);
      context.log.info(`No ${setting} is set, so ${source.description} is not read.`);
      return Promise.resolve({ parts: [] });
    },
  };
}

/** A shuffle keeps no order, and the same data should give the same row. */
function sorted<T>(records: Iterable<T>): T[] {
  return Array.from(records, (record) => ({ record, text: JSON.stringify(record) }))
    .sort((left, right) => Number(left.text > right.text) - Number(left.text < right.text))
    .map(({ record }) => record);
}
