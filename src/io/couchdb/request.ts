import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger, RunContext } from '../../model/context.js';
import { HeadgateError } from '../../model/errors.js';
import { exchange, NoReply, type Reply } from './exchange.js';
import { serverOf, type Server } from './settings.js';

/** The engine and the service retry on top of these, so only a rate limit is waited out for long. */
const TRIES = { unreachable: 2, unavailable: 6, throttled: 10 };
const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 10_000;

export interface Connection {
  readonly server: Server;
  readonly signal: AbortSignal;
  readonly log: Logger;
}

export function connect({ env, signal, log }: RunContext): Connection {
  return { server: serverOf(env), signal, log };
}

export interface Request<T> {
  /** Escaped already, as in `/careers/_all_docs`. */
  readonly path: string;
  readonly query?: Readonly<Record<string, string>>;
  readonly body?: string;
  /** Throws a `SyntaxError` if the body is not whole. */
  readonly parse: (body: string) => T;
}

interface Setback {
  readonly kind: keyof typeof TRIES;
  readonly what: string;
  readonly pauseMs?: number;
}

/** Asks until there is a whole reply. Every request here only reads, so any can be repeated. */
export async function ask<T>(connection: Connection, request: Request<T>): Promise<T> {
  const { server, signal, log } = connection;
  for (let tries = 1; ; tries++) {
    const outcome = await askOnce(connection, request);
    if ('answer' in outcome) return outcome.answer;

    const setback = `${server.url}${request.path} ${server.redact(outcome.what)}`;
    if (tries >= TRIES[outcome.kind]) {
      const advice = outcome.kind === 'throttled' ? 'Lower `concurrency`' : 'Check COUCHDB_URL';
      const message = `gave up on CouchDB after ${tries} tries: ${setback}. ${advice}, and the server.`;
      throw new HeadgateError(`couchdb_${outcome.kind}`, message, { retryable: true });
    }
    log.warn(`Trying CouchDB again: ${setback}.`);
    const backoff = FIRST_PAUSE_MS * 2 ** (tries - 1) * (0.5 + Math.random() / 2);
    const pause = Math.min(Math.max(backoff, outcome.pauseMs ?? 0), LONGEST_PAUSE_MS);
    await sleep(pause, undefined, { signal }).catch(() => signal.throwIfAborted());
  }
}

async function askOnce<T>(
  { server, signal }: Connection,
  { path, query, body, parse }: Request<T>,
): Promise<{ answer: T } | Setback> {
  try {
    const search = query ? `?${new URLSearchParams(query).toString()}` : '';
    const reply = await exchange(server, path + search, body, signal);
    const { status, retryAfterMs: pauseMs } = reply;
    if (status === 200) return { answer: parse(reply.body) };
    if (status === 429) return { kind: 'throttled', what: answered(reply), pauseMs };
    if (status >= 500 || status === 408) return { kind: 'unavailable', what: answered(reply) };
    throw refusal(server, path, reply);
  } catch (error) {
    if (error instanceof NoReply && !error.connected) {
      return { kind: 'unreachable', what: `cannot be reached (${error.message})` };
    }
    if (error instanceof NoReply || error instanceof SyntaxError) {
      return { kind: 'unavailable', what: `gave no whole reply (${error.message})` };
    }
    throw error;
  }
}

function answered({ status, body }: Reply): string {
  try {
    const { error, reason } = JSON.parse(body) as Record<string, unknown>;
    const said = [error, reason].filter((part) => typeof part === 'string').join(': ');
    return `answered ${status} (${said.slice(0, 500)})`;
  } catch {
    return `answered ${status}`;
  }
}

function refusal(server: Server, path: string, reply: Reply): HeadgateError {
  const what = `the request for ${server.url}${path} was refused: CouchDB ${server.redact(answered(reply))}.`;
  switch (reply.status) {
    case 400:
      return new HeadgateError('couchdb_bad_query', `${what} Check the source's options.`);
    case 401:
      return new HeadgateError('couchdb_denied', `${what} Check the login in COUCHDB_URL.`);
    case 403:
      return new HeadgateError('couchdb_denied', `${what} Make the user a member of the database.`);
    case 404:
      return new HeadgateError(
        'couchdb_not_found',
        `${what} Check the names, and that COUCHDB_URL ends before the database.`,
      );
    case 414:
    case 431:
      return new HeadgateError(
        'couchdb_refused',
        `${what} A key is too long for a URL: emit shorter keys, or raise the server's limit.`,
      );
    default:
      return new HeadgateError(
        'couchdb_refused',
        `${what} Check that COUCHDB_URL is the server's own address: redirects are not followed.`,
      );
  }
}

export function notAdvancing({ server }: Connection, path: string): HeadgateError {
  return new HeadgateError(
    'couchdb_not_paging',
    `the pages of ${server.url}${path} do not advance. Check that no proxy drops the query string.`,
  );
}
