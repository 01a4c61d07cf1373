import { hash, timingSafeEqual } from 'node:crypto';
import type { FastifyRequest } from 'fastify';
import { HeadgateError } from '../../src/model/errors.js';
import type { HttpSettings } from '../settings.js';
import { requireLocal } from './browser.js';
import { iapVerifier, oidcVerifier } from './google-tokens.js';

export interface Caller {
  readonly method: 'local' | HttpSettings['HEADGATE_AUTH'][number];
  /** Known for Google's tokens. */
  readonly account?: string;
}

const BEARER = /^Bearer +(\S+)$/i;
const JWT = /^[\w-]+\.[\w-]+\.[\w-]*$/;

/** Compares digests, so that the time taken tells neither the secret's text nor its length. */
function secretMatcher(secret: string): (given: string) => boolean {
  const expected = hash('sha256', secret, 'buffer');
  return (given) => timingSafeEqual(hash('sha256', given, 'buffer'), expected);
}

/** Makes the function that tells who sent a request, or throws why it is refused. */
export function callerIdentifier(
  settings: HttpSettings,
): (request: FastifyRequest) => Promise<Caller> {
  const { HEADGATE_AUTH: methods, HEADGATE_TOKEN: token } = settings;
  const isToken = methods.includes('token') && token ? secretMatcher(token) : undefined;
  const verifyOidc = methods.includes('oidc') ? oidcVerifier(settings) : undefined;
  const verifyIap = methods.includes('iap') ? iapVerifier(settings) : undefined;

  return async (request) => {
    if (methods.length === 0) {
      requireLocal(request);
      return { method: 'local' };
    }
    if (methods.includes('none')) return { method: 'none' };

    const { authorization = '', 'x-goog-iap-jwt-assertion': assertion } = request.headers;
    const bearer = BEARER.exec(authorization)?.[1];
    if (bearer && isToken?.(bearer)) return { method: 'token' };
    // Before OIDC: behind IAP, a bearer token is one that was meant for IAP itself.
    if (verifyIap && typeof assertion === 'string') {
      return { method: 'iap', account: await verifyIap(assertion) };
    }
    if (verifyOidc && bearer && JWT.test(bearer)) {
      return { method: 'oidc', account: await verifyOidc(bearer) };
    }
    if (methods.includes('cron') && request.headers['x-appengine-cron'] === 'true') {
      return { method: 'cron' };
    }
    throw new HeadgateError(
      'unauthorized',
      bearer ? 'The token is wrong.' : 'Credentials are missing: send Authorization: Bearer TOKEN.',
    );
  };
}
