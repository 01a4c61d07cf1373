import type { Datastore } from '@google-cloud/datastore';
import type { DatastoreClient as Api } from '@google-cloud/datastore/build/src/v1/datastore_client.js';
import type { Environment, RunContext } from '../../model/context.js';
import { readSettings } from '../../model/settings.js';
import { connectionTo, keptByKey } from './google.js';
import { explain, type Attempt } from './grpc-errors.js';
import { withRetries } from './retry.js';
import { datastoreSettings } from './settings.js';

export interface Database {
  readonly project: string;
  /** The project's default database, if absent. */
  readonly database?: string;
}

const clients = keptByKey<Datastore>();
const apis = keptByKey<{ api: Api; account: Attempt['account'] }>();

const identity = (env: Environment) => [
  env.DATASTORE_EMULATOR_HOST,
  env.GOOGLE_APPLICATION_CREDENTIALS,
];
const connect = (env: Environment) =>
  connectionTo(readSettings(datastoreSettings, env).DATASTORE_EMULATOR_HOST, env);

/** The official client. An idle one does not keep the process alive, so it needs no closing. */
export function datastoreClient({ project, database }: Database, env: Environment) {
  return clients([project, database, ...identity(env)], async () => {
    const { Datastore } = await import('@google-cloud/datastore');
    const { options } = await connect(env);
    return new Datastore({ ...options, projectId: project, databaseId: database });
  });
}

/**
 * Makes a repeatable request through the official client's lower layer, where each request names
 * its project. The upper layer drops microseconds, and reads the double 1.0 as the integer 1.
 */
export async function callDatastore<T>(
  context: RunContext,
  attempt: Pick<Attempt, 'action' | 'project' | 'role'>,
  request: (api: Api) => Promise<T>,
): Promise<T> {
  const { api, account } = await apis(identity(context.env), async () => {
    const { DatastoreClient } = (await import('@google-cloud/datastore')).v1 as {
      DatastoreClient: typeof Api;
    };
    const { options, account } = await connect(context.env);
    return { api: new DatastoreClient({ ...options }), account };
  });
  return withRetries(context, () =>
    request(api).catch(async (error: unknown) => {
      throw await explain(error, { ...attempt, service: 'datastore', account });
    }),
  );
}
