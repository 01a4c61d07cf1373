import { startServer, useTool } from '../tools.js';
import { gcloudJar } from './gcloud.js';

type Mode = 'firestore-native' | 'datastore-mode';

/** Google's Firestore emulator. In Datastore mode it has `IN` and `!=`, but no `__scatter__`. */
export async function startFirestore(mode: Mode = 'firestore-native') {
  const { java, flags, jar } = gcloudJar('cloud-firestore-emulator', /emulator\.jar$/);
  const main = 'com.google.cloud.datastore.emulator.firestore.CloudFirestore';
  const server = await startServer({
    name: 'The Firestore emulator',
    launch: ({ port }) => ({
      command: java,
      args: [
        ...[...flags, '-cp', jar, main, 'start'],
        ...['--host=127.0.0.1', `--port=${port}`, `--database-mode=${mode}`],
      ],
    }),
  });
  const variable =
    mode === 'datastore-mode' ? 'DATASTORE_EMULATOR_HOST' : 'FIRESTORE_EMULATOR_HOST';
  return {
    ...server,
    env: { [variable]: server.host },
    /** Empties every project. */
    reset: async () => {
      await fetch(`${server.url}/reset`, { method: 'POST' });
    },
  };
}

export const useFirestore = (mode?: Mode) => useTool(() => startFirestore(mode));
