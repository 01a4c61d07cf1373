import { z } from 'zod';
import type { Environment } from '../src/model/context.js';
import { HeadgateError } from '../src/model/errors.js';
import { readSettings } from '../src/model/settings.js';
import { isLoopback } from './access/loopback.js';

const commaSeparated = z.string().transform((text) => text.split(/[\s,]+/).filter(Boolean));
const words = commaSeparated.default([]);
const wholeNumber = z.string().regex(/^\d+$/, 'must be a whole number').transform(Number);

const variables = z.object({
  PORT: wholeNumber.pipe(z.number().max(65_535, 'must be at most 65535')).default(8080),
  HOST: z.string().optional(),
  HEADGATE_AUTH: commaSeparated
    .pipe(
      z.array(
        z.enum(
          ['token', 'oidc', 'iap', 'cron', 'none'],
          'must list token, oidc, iap or cron, or be none',
        ),
      ),
    )
    .default([]),
  HEADGATE_TOKEN: z
    .string()
    // A secret that was stored from a file usually ends in a line break.
    .trim()
    .regex(/^[!-~]+$/, 'must be printable ASCII without spaces, as it travels in a header')
    .optional(),
  HEADGATE_OIDC_AUDIENCE: words,
  HEADGATE_OIDC_ACCOUNTS: words,
  HEADGATE_OIDC_KEYS_URL: z.url().default('https://www.googleapis.com/oauth2/v3/certs'),
  HEADGATE_IAP_AUDIENCE: words,
  HEADGATE_IAP_ACCOUNTS: words,
  HEADGATE_IAP_KEYS_URL: z.url().default('https://www.gstatic.com/iap/verify/public_key-jwk'),
  HEADGATE_RATE_LIMIT: wholeNumber.default(60_000),
  HEADGATE_LOG_LEVEL: z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('info'),
  GOOGLE_CLOUD_PROJECT: z.string().optional(),
  // Set by Cloud Run and by App Engine.
  K_SERVICE: z.string().optional(),
  GAE_SERVICE: z.string().optional(),
});

export type HttpSettings = z.output<typeof variables>;

function* accessFaults(settings: HttpSettings): Generator<string> {
  const methods = settings.HEADGATE_AUTH;
  if (methods.includes('none') && methods.length > 1) {
    yield 'HEADGATE_AUTH cannot combine none with another method.';
  }
  if (methods.includes('token') && settings.HEADGATE_TOKEN === undefined) {
    yield 'HEADGATE_AUTH=token needs HEADGATE_TOKEN. Make one with `openssl rand -hex 32`.';
  }
  if (methods.includes('oidc') && settings.HEADGATE_OIDC_AUDIENCE.length === 0) {
    yield "HEADGATE_AUTH=oidc needs HEADGATE_OIDC_AUDIENCE: the service's URL.";
  }
  if (methods.includes('oidc') && settings.HEADGATE_OIDC_ACCOUNTS.length === 0) {
    yield 'HEADGATE_AUTH=oidc needs HEADGATE_OIDC_ACCOUNTS, because any Google account can get a token for any audience.';
  }
  if (methods.includes('iap') && settings.HEADGATE_IAP_AUDIENCE.length === 0) {
    yield 'HEADGATE_AUTH=iap needs HEADGATE_IAP_AUDIENCE, such as /projects/NUMBER/apps/PROJECT.';
  }
  if (methods.includes('cron') && settings.GAE_SERVICE === undefined) {
    yield 'HEADGATE_AUTH=cron works only on App Engine, which keeps outsiders from sending its header. Use oidc.';
  }
}

function refuse(faults: readonly string[]): HeadgateError {
  return new HeadgateError('invalid_config', faults.join('\n'));
}

/** Checks the variables of the HTTP layer. */
export function readHttpSettings(env: Environment): HttpSettings {
  const settings = readSettings(variables, env);
  const faults = [...accessFaults(settings)];
  if (faults.length > 0) throw refuse(faults);
  return settings;
}

/** Where to listen. A service that checks no caller is never put on a network. */
export function listenAddress(settings: HttpSettings): { host: string; port: number } {
  const { HOST: host, PORT: port } = settings;
  if (settings.HEADGATE_AUTH.length > 0) return { host: host ?? '0.0.0.0', port };

  const fix = 'Set HEADGATE_AUTH to token, oidc or iap, or to none behind a proxy that checks.';
  if (host !== undefined && !isLoopback(host)) {
    throw refuse([`HOST=${host} would let anyone on the network start runs. ${fix}`]);
  }
  if (host === undefined && (settings.K_SERVICE ?? settings.GAE_SERVICE) !== undefined) {
    throw refuse([`Cloud Run and App Engine cannot reach a service on loopback. ${fix}`]);
  }
  return { host: host ?? '127.0.0.1', port };
}
