import type { Agent, IncomingMessage } from 'node:http';
import { codeOf, HeadgateError, messageOf } from '../../model/errors.js';
import type { Server } from './settings.js';

const CONNECT_MS = 2500;
const MAX_REPLY_MIB = 256;

export interface Reply {
  readonly status: number;
  readonly retryAfterMs: number;
  readonly body: string;
}

/** No whole reply came. `connected` tells a broken exchange from a server that is not there. */
export class NoReply extends Error {
  constructor(
    message: string,
    readonly connected = true,
  ) {
    super(message);
  }
}

const agents: Partial<Record<'http' | 'https', Agent>> = {};

/** One request on a kept-alive connection: a POST if it has a body, else a GET. */
export async function exchange(
  server: Server,
  path: string,
  body: string | undefined,
  signal: AbortSignal,
): Promise<Reply> {
  const secure = server.url.startsWith('https:');
  const client = secure ? await import('node:https') : await import('node:http');
  const agent = (agents[secure ? 'https' : 'http'] ??= new client.Agent({ keepAlive: true }));
  const request = client.request(server.url + path, {
    agent,
    signal,
    method: body === undefined ? 'GET' : 'POST',
    headers: {
      accept: 'application/json',
      ...(body !== undefined && { 'content-type': 'application/json' }),
      ...(server.authorization !== undefined && { authorization: server.authorization }),
    },
  });

  const state: { connected: boolean; gaveUp?: string } = { connected: false };
  const giveUp = (reason: string) => {
    state.gaveUp = reason;
    request.destroy(new Error(reason));
  };
  // A step may keep this thread busy past a deadline, so let waiting I/O speak first.
  const connecting = setTimeout(() => {
    setImmediate(() => {
      if (!state.connected) giveUp(`no connection within ${CONNECT_MS / 1000} s`);
    });
  }, CONNECT_MS);
  request.once('socket', (socket) => {
    if (request.reusedSocket) state.connected = true;
    else socket.once(secure ? 'secureConnect' : 'connect', () => (state.connected = true));
  });
  request.setTimeout(server.silenceMs, () => {
    giveUp(`silent for ${server.silenceMs / 1000} s, the limit in COUCHDB_TIMEOUT_SECONDS`);
  });

  try {
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      request.on('response', resolve).on('error', reject).end(body);
    });
    return {
      status: response.statusCode ?? 0,
      retryAfterMs: Number(response.headers['retry-after']) * 1000 || 0,
      body: await textOf(response),
    };
  } catch (error) {
    signal.throwIfAborted();
    if (error instanceof HeadgateError) throw error;
    // Node reports a host whose every address failed with a code and no message.
    throw new NoReply(state.gaveUp ?? (messageOf(error) || String(codeOf(error))), state.connected);
  } finally {
    clearTimeout(connecting);
  }
}

async function textOf(response: AsyncIterable<Buffer>): Promise<string> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of response) {
    chunks.push(chunk);
    bytes += chunk.length;
    if (bytes > MAX_REPLY_MIB * 2 ** 20) {
      const message = `one page from CouchDB is over ${MAX_REPLY_MIB} MiB. Lower \`pageSize\`.`;
      throw new HeadgateError('couchdb_page_too_large', message);
    }
  }
  return Buffer.concat(chunks, bytes).toString();
}
