import { run, startServer, useTool } from '../tools.js';
import { gcloudJar } from './gcloud.js';

/** Google's Datastore emulator. It has `__scatter__`, but no `IN`, `!=` or `NO_MORE_RESULTS`. */
export async function startDatastore({ bulk = false } = {}) {
  const { java, flags, jar } = gcloudJar('cloud-datastore-emulator', /^CloudDatastore\.jar$/);
  // With much data, the JVM's full compiler repays its slow start.
  const main = [
    ...(bulk ? ['-XX:+UseSerialGC', '-Xms2g'] : flags),
    '-cp',
    jar,
    'com.google.cloud.datastore.emulator.CloudDatastore',
  ];
  const server = await startServer({
    name: 'The Datastore emulator',
    launch: async ({ port, folder }) => {
      await run(java, [...main, 'create', 'data'], { cwd: folder });
      const address = ['--host=127.0.0.1', `--port=${port}`];
      const storage = ['--store_on_disk=false', '--consistency=1.0', 'data'];
      return { command: java, args: [...main, 'start', ...address, ...storage] };
    },
  });
  return {
    ...server,
    env: { DATASTORE_EMULATOR_HOST: server.host },
    /** Empties every project. */
    reset: async () => {
      await fetch(`${server.url}/reset`, { method: 'POST' });
    },
  };
}

export const useDatastore = (options?: { bulk: boolean }) => useTool(() => startDatastore(options));
