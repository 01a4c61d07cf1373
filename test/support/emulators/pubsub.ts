import { startServer, useTool } from '../tools.js';
import { gcloudJar } from './gcloud.js';

/** Google's Pub/Sub emulator, with its REST API under `/v1/projects/`. It sends no OIDC token. */
export async function startPubSub() {
  const { java, flags, jar } = gcloudJar('pubsub-emulator/lib', /-all\.jar$/);
  const server = await startServer({
    name: 'The Pub/Sub emulator',
    launch: ({ port }) => ({
      command: java,
      args: [...flags, '-jar', jar, '--host=127.0.0.1', `--port=${port}`],
    }),
  });
  return { ...server, env: { PUBSUB_EMULATOR_HOST: server.host } };
}

export const usePubSub = () => useTool(startPubSub);
