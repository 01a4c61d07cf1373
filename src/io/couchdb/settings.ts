import { unescape as unescaped } from 'node:querystring';
import { z } from 'zod';
import type { Environment } from '../../model/context.js';
import { HeadgateError } from '../../model/errors.js';
import { readSettings } from '../../model/settings.js';

// No message here may quote the URL: a malformed one holds its password in unforeseen places.
const EXAMPLE = 'http://USER:PASSWORD@HOST:5984';

function isServerUrl(text: string): boolean {
  if (!URL.canParse(text)) return false;
  const { protocol, pathname, search, hash } = new URL(text);
  // An unescaped "/", "?" or "#" in a password pushes the rest of it out of the credentials.
  return /^https?:$/.test(protocol) && !pathname.includes('@') && search === '' && hash === '';
}

export const couchSettings = z.object({
  COUCHDB_URL: z
    .string()
    .refine(isServerUrl, `must look like ${EXAMPLE}, with any / ? # in the password %-encoded`)
    .optional()
    .describe('The CouchDB server, with its user and password and without a database.'),
  COUCHDB_TIMEOUT_SECONDS: z.coerce
    .number()
    .positive()
    .max(86_400)
    .default(60)
    .describe('How long CouchDB may stay silent before a request is tried again.'),
});

export interface Server {
  /** Without credentials or a final slash, so it can be shown. */
  readonly url: string;
  readonly authorization: string | undefined;
  readonly silenceMs: number;
  /** Takes the credentials out of text that came from the server. */
  readonly redact: (text: string) => string;
}

export function serverOf(env: Environment): Server {
  const settings = readSettings(couchSettings, env);
  if (settings.COUCHDB_URL === undefined) {
    const message = `no CouchDB is configured. Set COUCHDB_URL, as in ${EXAMPLE}.`;
    throw new HeadgateError('not_configured', message);
  }

  const { origin, pathname, username, password } = new URL(settings.COUCHDB_URL);
  const token = Buffer.from(`${unescaped(username)}:${unescaped(password)}`).toString('base64');
  const secrets = password === '' ? [] : [token, password, unescaped(password)];
  return {
    url: origin + pathname.replace(/\/+$/, ''),
    authorization: username === '' ? undefined : `Basic ${token}`,
    silenceMs: settings.COUCHDB_TIMEOUT_SECONDS * 1000,
    redact: (text) => secrets.reduce((safe, secret) => safe.replaceAll(secret, '***'), text),
  };
}
