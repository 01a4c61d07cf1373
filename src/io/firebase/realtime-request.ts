import type { Environment, RunContext } from '../../model/context.js';
import { HeadgateError, messageOf } from '../../model/errors.js';
import { readSettings } from '../../model/settings.js';
import { parseJson, type CouchJson } from '../couchdb/couch-json.js';
import { findCredential, keptByKey } from '../datastore/google.js';
import { withRetries } from '../datastore/retry.js';
import { firebaseSettings } from './settings.js';

const TIMEOUT_MS = 120_000;
const SCOPES = ['userinfo.email', 'firebase.database'].map(
  (scope) => `https://www.googleapis.com/auth/${scope}`,
);

const credentials = keptByKey<Awaited<ReturnType<typeof findCredential>>>();

/** The REST address of a path. The query of the configured URL stays: an emulator needs its `ns`. */
export function addressOf(segments: readonly string[], env: Environment): URL {
  const configured = readSettings(firebaseSettings, env).FIREBASE_DATABASE_URL;
  if (!configured) {
    const message = 'no Realtime Database is configured. Set FIREBASE_DATABASE_URL.';
    throw new HeadgateError('firebase_not_configured', message);
  }
  const url = new URL(configured);
  const path = segments.map(encodeURIComponent).join('/');
  url.pathname = `${url.pathname.replace(/\/$/, '')}/${path}.json`;
  return url;
}

/** Without the query, which may hold a secret. */
export const shown = ({ origin, pathname }: URL) => origin + pathname;

export async function getJson(url: URL, context: RunContext): Promise<CouchJson> {
  const { token, account } = await identityFor(url, context.env);
  return withRetries(context, async () => {
    let status: number, body: string;
    try {
      const headers = { authorization: `Bearer ${await token()}` };
      const response = await fetch(url, {
        headers,
        redirect: 'manual',
        signal: AbortSignal.any([context.signal, AbortSignal.timeout(TIMEOUT_MS)]),
      });
      [status, body] = [response.status, await response.text()];
      if (status === 200) return parseJson(body.trim());
    } catch (error) {
      const reason = messageOf((error as Error).cause ?? error);
      throw failure(url, 'firebase_unavailable', `there was no whole reply (${reason})`, true);
    }
    throw await refusal(url, status, body, account);
  });
}

/** A token never travels without TLS. Only an emulator speaks plain HTTP, and "owner" is its admin. */
async function identityFor(url: URL, env: Environment) {
  if (url.protocol === 'http:') {
    return { token: () => Promise.resolve('owner'), account: () => Promise.resolve('"owner"') };
  }
  const { authClient, account } = await credentials([env.GOOGLE_APPLICATION_CREDENTIALS], () =>
    findCredential(env, SCOPES),
  );
  return { token: async () => (await authClient.getAccessToken()).token ?? '', account };
}

async function refusal(url: URL, status: number, body: string, account: () => Promise<string>) {
  const said = /"error"\s*:\s*"(.{1,400}?)\.?"\s*[,}]/.exec(body)?.[1];
  const answer = `Firebase answered ${status}${said ? ` (${said})` : ''}`;
  if (status === 401 || status === 403) {
    const fix = `Grant roles/firebasedatabase.viewer on the database's project to ${await account()}`;
    return failure(url, 'permission_denied', `${answer}. ${fix}`);
  }
  if (status === 408 || status === 429 || status >= 500) {
    return failure(url, 'firebase_unavailable', answer, true);
  }
  const isTooLarge = status === 413 || /exceeds the maximum size/i.test(body);
  const fix = isTooLarge ? 'Lower `pageSize`' : 'Check FIREBASE_DATABASE_URL';
  return failure(url, 'firebase_refused', `${answer}. ${fix}`);
}

export function failure(url: URL, code: string, reason: string, retryable = false) {
  return new HeadgateError(code, `cannot read ${shown(url)}: ${reason}.`, { retryable });
}
