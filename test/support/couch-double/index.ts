import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { missingRevisions, queryChanges, sequence } from './changes.js';
import { Database, type View } from './database.js';
import { queryIndex, queryKeys, Refusal, type Options } from './queries.js';

export { Verbatim } from './collation.js';
export type { Doc, View } from './database.js';

export interface Seen {
  readonly path: string;
  readonly options: Options;
}

/** What goes wrong with one reply. */
export type Fault =
  | { status: number; body?: string; headers?: Record<string, string> }
  /** Half the body, and then the connection drops, the body ends as if whole, or nothing more comes. */
  | 'cut'
  | 'short'
  | 'stall'
  /** The connection drops before the status line. */
  | 'reset';

/** A CouchDB that pages and collates as the manual says, and fails on demand. Lives for one test. */
export async function couchDouble({ login = '' } = {}) {
  const databases = new Map<string, Database>();
  const server = createServer((request, response) => void serve(request, response));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const stop = () =>
    new Promise<void>((resolve) => server.close(() => resolve()).closeAllConnections());
  onTestFinished(stop);
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;

  const double = {
    url: `http://${host}`,
    env: { COUCHDB_URL: `http://${host}` },
    requests: [] as Seen[],
    inFlight: 0,
    mostInFlight: 0,
    /** Query options to ignore, as other servers do. */
    ignored: [] as string[],
    /** What `instance_start_time` is before CouchDB 3.3. */
    hidesCreationTime: false,
    /** Runs before each reply is worked out. It may write, wait, or choose a fault. */
    before: (_request: Seen): Fault | undefined | Promise<Fault | undefined> => undefined,
    /** Replaces any database of that name. */
    create(name: string, views: Record<string, View> = {}) {
      const database = new Database(views);
      databases.set(name, database);
      return database;
    },
    stop,
  };

  async function serve(request: IncomingMessage, response: ServerResponse) {
    const url = new URL(request.url!, double.url);
    for (const option of double.ignored) url.searchParams.delete(option);
    const seen = { path: url.pathname, options: Object.fromEntries(url.searchParams) };
    double.requests.push(seen);
    double.mostInFlight = Math.max(double.mostInFlight, ++double.inFlight);
    response.on('close', () => double.inFlight--);
    const body = await text(request).catch(() => '');
    const fault = await double.before(seen);

    if (fault === 'reset') return response.destroy();
    if (typeof fault === 'object')
      return response.writeHead(fault.status, fault.headers).end(fault.body);
    try {
      if (
        login &&
        request.headers.authorization !== `Basic ${Buffer.from(login).toString('base64')}`
      ) {
        throw new Refusal(401, 'unauthorized', 'Name or password is incorrect.');
      }
      const reply = Buffer.from(answer(seen, body));
      // Two chunks, which may part inside a character.
      const half = reply.length >> 1;
      response.write(reply.subarray(0, half), () => fault === 'cut' && response.destroy());
      if (fault === 'short') response.end();
      if (!fault) response.end(reply.subarray(half));
    } catch (thrown) {
      if (!(thrown instanceof Refusal)) throw thrown;
      const { status, error, message: reason } = thrown;
      response.writeHead(status).end(JSON.stringify({ error, reason }));
    }
  }

  function answer({ path, options }: Seen, body: string) {
    const [, name = '', endpoint, design, , view] = path.split('/').map(decodeURIComponent);
    const database = databases.get(name);
    if (!database) throw new Refusal(404, 'not_found', 'Database does not exist.');
    switch (endpoint) {
      case undefined:
        return JSON.stringify({
          update_seq: sequence(database, database.seq),
          instance_start_time: double.hidesCreationTime ? '0' : database.createdAt,
        });
      case '_changes':
        return queryChanges(database, options);
      case '_revs_diff':
        return JSON.stringify(missingRevisions(database, JSON.parse(body)));
      case '_all_docs':
        return body
          ? queryKeys(database, JSON.parse(body).keys)
          : queryIndex(database, endpoint, options);
      default:
        if (!database.views[`${design}/${view}`])
          throw new Refusal(404, 'not_found', 'missing_named_view');
        return queryIndex(database, `${design}/${view}`, options);
    }
  }

  return double;
}
