import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { installNpm, startServer, useTool } from '../tools.js';

/** firebase-server, a Realtime Database that holds `data`. It ignores `orderBy` and limits. */
export async function startFirebase(data: unknown = {}) {
  // It crashes on later versions of its own dependency.
  const tool = await installNpm('firebase-server', ['firebase-server@1.1.0', 'firebase@7.24.0']);
  const script = join(tool, 'node_modules/.bin/firebase-server');
  const server = await startServer({
    name: 'firebase-server',
    launch: async ({ port, folder }) => {
      await writeFile(join(folder, 'data.json'), JSON.stringify(data));
      const args = [script, '-e', '-a', '127.0.0.1', '-p', `${port}`, '-f', 'data.json'];
      return { command: process.execPath, args };
    },
    ready: '/.json',
  });
  return { ...server, env: { FIREBASE_DATABASE_URL: server.url } };
}

export const useFirebase = (data?: unknown) => useTool(() => startFirebase(data));
