import type { Datastore, DatastoreOptions, v1 } from '@google-cloud/datastore';
import type { Environment } from '../../model/context.js';
import { emulatorOptions, findCredential, keptByKey, readSettings } from './google.js';
import { datastoreSettings } from './settings.js';

const SCOPES = ['https://www.googleapis.com/auth/datastore'];

export interface Database {
  readonly project: string;
  /** The project's default database, if absent. */
  readonly database?: string;
}

const clients = keptByKey<Datastore>();
const apis = keptByKey<InstanceType<typeof v1.DatastoreClient>>();
const hosts = (env: Environment) => [
  env.DATASTORE_EMULATOR_HOST,
  env.GOOGLE_APPLICATION_CREDENTIALS,
];

/** The official client. An idle one does not keep the process alive, so it needs no closing. */
export function datastoreClient({ project, database }: Database, env: Environment) {
  return clients([project, database, ...hosts(env)], async () => {
    const { Datastore } = await import('@google-cloud/datastore');
    // It is typed against its own copy of the auth library.
    const options = (await connectionOptions(env)) as unknown as DatastoreOptions;
    return new Datastore({ ...options, projectId: project, databaseId: database });
  });
}

/**
 * The official client's lower layer, whose requests each name their project. The connector uses it
 * because the upper layer drops microseconds and reads the double 1.0 as the integer 1.
 */
export function datastoreApi(env: Environment) {
  return apis(hosts(env), async () => {
    const { v1 } = await import('@google-cloud/datastore');
    return new v1.DatastoreClient(await connectionOptions(env));
  });
}

async function connectionOptions(env: Environment) {
  const emulator = readSettings(datastoreSettings, env).DATASTORE_EMULATOR_HOST;
  if (emulator) return emulatorOptions(emulator);
  return { authClient: (await findCredential(env, SCOPES)).authClient };
}
