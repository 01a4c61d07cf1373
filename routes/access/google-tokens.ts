import { createRemoteJWKSet, errors, jwtVerify, type JWTPayload, type JWTVerifyGetKey } from 'jose';
import { HeadgateError, messageOf } from '../../src/model/errors.js';
import type { HttpSettings } from '../settings.js';

/** Gives the account that a token was issued to, or throws why it is refused. */
export type TokenVerifier = (token: string) => Promise<string>;

const CLOCK_TOLERANCE_SECONDS = 30;

function refused(reason: string): HeadgateError {
  return new HeadgateError('unauthorized', `The token was refused: ${reason}.`);
}

/** Tells keys that cannot be fetched, which may pass, from a token that names no known key. */
function keysAt(url: string): JWTVerifyGetKey {
  const keys = createRemoteJWKSet(new URL(url));
  return async (header, token) => {
    try {
      return await keys(header, token);
    } catch (cause) {
      if (cause instanceof errors.JWKSNoMatchingKey) throw cause;
      if (cause instanceof errors.JWKSMultipleMatchingKeys) throw cause;
      const message = `The keys that sign tokens could not be fetched from ${url}: ${messageOf(cause)}`;
      throw new HeadgateError('keys_unavailable', message, { retryable: true, cause });
    }
  };
}

function claimsReader(keysUrl: string, algorithm: string, issuer: string[]) {
  const keys = keysAt(keysUrl);
  return async (token: string): Promise<JWTPayload & { email: string }> => {
    try {
      const { payload } = await jwtVerify(token, keys, {
        algorithms: [algorithm],
        issuer,
        requiredClaims: ['exp', 'aud', 'email'],
        clockTolerance: CLOCK_TOLERANCE_SECONDS,
      });
      return { ...payload, email: String(payload.email).toLowerCase() };
    } catch (error) {
      if (error instanceof HeadgateError) throw error;
      throw refused(error instanceof errors.JWTExpired ? 'it has expired' : messageOf(error));
    }
  };
}

/** `accounts` holds addresses, and whole domains as `*@example.com`. */
function requireListed(email: string, accounts: readonly string[], variable: string): void {
  const domain = `*${email.slice(email.lastIndexOf('@'))}`;
  if (accounts.some((account) => [email, domain].includes(account.toLowerCase()))) return;
  throw new HeadgateError('forbidden', `The account ${email} is not listed in ${variable}.`);
}

/** Scheduler and Pub/Sub default to the whole URL they call, so an origin covers all its URLs. */
function audienceCovers(configured: string, audience: string): boolean {
  if (audience === configured) return true;
  return URL.canParse(audience) && new URL(audience).origin === configured.replace(/\/$/, '');
}

/** For the ID tokens that Cloud Scheduler, Pub/Sub and Eventarc send. */
export function oidcVerifier(settings: HttpSettings): TokenVerifier {
  const issuers = ['https://accounts.google.com', 'accounts.google.com'];
  const read = claimsReader(settings.HEADGATE_OIDC_KEYS_URL, 'RS256', issuers);
  return async (token) => {
    const { aud, email, email_verified: verified } = await read(token);
    if (!settings.HEADGATE_OIDC_AUDIENCE.some((ours) => audienceCovers(ours, String(aud)))) {
      throw refused(`its audience, ${String(aud)}, is not in HEADGATE_OIDC_AUDIENCE`);
    }
    if (verified !== true) throw refused('its email address is not verified');
    requireListed(email, settings.HEADGATE_OIDC_ACCOUNTS, 'HEADGATE_OIDC_ACCOUNTS');
    return email;
  };
}

/** For the assertion that Identity-Aware Proxy adds to each request it lets through. */
export function iapVerifier(settings: HttpSettings): TokenVerifier {
  const issuers = ['https://cloud.google.com/iap'];
  const read = claimsReader(settings.HEADGATE_IAP_KEYS_URL, 'ES256', issuers);
  const accounts = settings.HEADGATE_IAP_ACCOUNTS;
  return async (token) => {
    const { aud, email } = await read(token);
    if (!settings.HEADGATE_IAP_AUDIENCE.includes(String(aud))) {
      throw refused(`its audience, ${String(aud)}, is not in HEADGATE_IAP_AUDIENCE`);
    }
    // IAP has applied its own list already, so ours is optional.
    if (accounts.length > 0) requireListed(email, accounts, 'HEADGATE_IAP_ACCOUNTS');
    return email;
  };
}
