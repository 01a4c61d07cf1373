import { join } from 'node:path';
import { installNpm, startServer, useTool } from '../tools.js';

/** pouchdb-server, in memory. It ignores `startkey_docid`, and does not sort strings by ICU. */
export async function startCouchDb() {
  const folder = await installNpm('pouchdb-server', ['pouchdb-server@4.2.0']);
  const script = join(folder, 'node_modules/.bin/pouchdb-server');
  const server = await startServer({
    name: 'pouchdb-server',
    launch: ({ port }) => ({
      command: process.execPath,
      args: [script, '--in-memory', '--host', '127.0.0.1', '--port', `${port}`, '-n'],
    }),
    ready: '/_all_dbs',
  });
  return { ...server, env: { COUCHDB_URL: server.url } };
}

export const useCouchDb = () => useTool(startCouchDb);
