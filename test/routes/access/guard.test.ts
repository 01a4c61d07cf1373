import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from 'jose';
import { describe, expect, test } from 'vitest';
import { startService, useService } from '../../support/service.js';
import { useTool } from '../../support/tools.js';
import { fixtures } from '../support.js';

const ORIGIN = 'https://headgate.example';
const IAP_AUDIENCE = '/projects/1/apps/p';
const ACCOUNT = 'caller@p.iam.gserviceaccount.com';
const KINDS = {
  oidc: { alg: 'RS256', iss: 'https://accounts.google.com', aud: ORIGIN },
  iap: { alg: 'ES256', iss: 'https://cloud.google.com/iap', aud: IAP_AUDIENCE },
};
const pairs = async () => ({
  oidc: await generateKeyPair('RS256'),
  iap: await generateKeyPair('ES256'),
});
const [google, forger] = [await pairs(), await pairs()];

const keys = useTool(async () => {
  const jwk = async (kid: 'oidc' | 'iap') => ({ ...(await exportJWK(google[kid].publicKey)), kid });
  const set = JSON.stringify({ keys: [await jwk('oidc'), await jwk('iap')] });
  const server = createServer(({ url }, response) =>
    response.writeHead(url === '/keys' ? 200 : 500).end(set),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    stop: () => server.close(),
  };
});

const configuration = (path = '/keys') => ({
  ...fixtures,
  HEADGATE_AUTH: 'token,oidc,iap',
  HEADGATE_TOKEN: 'the-right-token',
  HEADGATE_OIDC_AUDIENCE: ORIGIN,
  HEADGATE_OIDC_ACCOUNTS: `${ACCOUNT}, *@staff.example`,
  HEADGATE_OIDC_KEYS_URL: keys.url + path,
  HEADGATE_IAP_AUDIENCE: IAP_AUDIENCE,
  HEADGATE_IAP_KEYS_URL: keys.url + path,
});

const now = () => Math.floor(Date.now() / 1000);
const claimsOf = (kind: 'oidc' | 'iap') => ({
  ...KINDS[kind],
  email: ACCOUNT,
  email_verified: true,
  exp: now() + 600,
});

async function signed(kind: 'oidc' | 'iap', claims = {}, signer = google) {
  const token = await new SignJWT({ ...claimsOf(kind), ...claims })
    .setProtectedHeader({ alg: KINDS[kind].alg, kid: kind })
    .sign(signer[kind].privateKey);
  return kind === 'oidc'
    ? { authorization: `Bearer ${token}` }
    : { 'x-goog-iap-jwt-assertion': token };
}

const statusFrom = async ({ app }, headers, url = '/services/v1/pipeline_trigger') =>
  (await app.inject({ url, headers })).statusCode;

describe('with HEADGATE_AUTH', () => {
  const api = useService(() => configuration());

  /** From the router itself, so that a route added later cannot be missed. */
  function everyRoute() {
    const parents: string[] = [];
    return api.app
      .printRoutes({ commonPrefix: false })
      .trim()
      .split('\n')
      .flatMap((line) => {
        const [, indent = '', part = '', methods = ''] =
          /^(.*?── )(\S+) \((.+)\)$/.exec(line) ?? [];
        parents.splice(indent.length / 4 - 1, Infinity, part);
        return methods
          .split(', ')
          .map((method) => ({ method: method as 'GET', url: parents.join('') }));
      });
  }

  test.each([
    ['no token', async () => ({})],
    ['a wrong token', async () => ({ authorization: 'Bearer the-right-toke' })],
    [
      'the cron header alone',
      async () => ({ 'x-appengine-cron': 'true', 'x-cloudscheduler': 'true' }),
    ],
    [
      'an unsigned token',
      async () => ({ authorization: `Bearer ${new UnsecuredJWT(claimsOf('oidc')).encode()}` }),
    ],
    ['an unverified address', () => signed('oidc', { email_verified: false })],
    ...(['oidc', 'iap'] as const).flatMap((kind): [string, () => Promise<object>][] => [
      [`an expired ${kind} token`, () => signed(kind, { exp: now() - 120 })],
      [`an ${kind} token that never expires`, () => signed(kind, { exp: undefined })],
      [`a forged ${kind} token`, () => signed(kind, {}, forger)],
      [`another audience's ${kind} token`, () => signed(kind, { aud: `${KINDS[kind].aud}.other` })],
      [`another issuer's ${kind} token`, () => signed(kind, { iss: 'https://other.example' })],
    ]),
  ])('every route but health and readiness refuses %s', async (_name, credentials) => {
    const headers = { ...(await credentials()), accept: 'text/html' };
    const routes = everyRoute();
    const answered = new Set<string>();
    for (const route of routes) {
      const response = await api.app.inject({ ...route, headers });
      if (response.statusCode === 401) expect(response.headers['www-authenticate']).toBe('Bearer');
      else answered.add(`${route.url} ${response.statusCode}`);
    }
    expect(routes).toContainEqual({ method: 'POST', url: '/services/v1/runs/:id/cancel' });
    expect([...answered].sort()).toEqual(['/health 200', '/ready 200']);
  });

  test('each method lets its caller in, and the run records the account', async () => {
    expect(await statusFrom(api, { authorization: 'bearer the-right-token' })).toBe(202);
    for (const kind of ['oidc', 'iap'] as const) {
      const response = await api.app.inject({
        url: '/services/v1/pipeline_trigger',
        headers: await signed(kind),
      });
      expect(response.json().trigger.origin).toBe(ACCOUNT);
    }
  });

  test("Scheduler's default audience, with its query, counts for a configured origin", async () => {
    const path = '/services/v1/pipeline_trigger?pipeline=echo';
    expect(await statusFrom(api, await signed('oidc', { aud: ORIGIN + path }), path)).toBe(202);
    expect(
      await statusFrom(api, await signed('oidc', { aud: `https://other.example${path}` }), path),
    ).toBe(401);
  });

  test('only listed accounts and domains are let in', async () => {
    expect(await statusFrom(api, await signed('oidc', { email: 'Ops@Staff.example' }))).toBe(202);
    expect(await statusFrom(api, await signed('oidc', { email: 'ops@not-staff.example' }))).toBe(
      403,
    );
  });

  test("IAP's cookie does not work for a page on another site, except to open a page", async () => {
    const headers = { ...(await signed('iap')), 'sec-fetch-site': 'cross-site' };
    expect(await statusFrom(api, headers)).toBe(403);
    expect(await statusFrom(api, headers, '/docs')).toBe(200);
  });

  test('a signed-out browser gets the same page with its 401, and a program gets a problem', async () => {
    const page = await api.app.inject({ url: '/docs', headers: { accept: 'text/html' } });
    const signedIn = await api.app.inject({ url: '/docs', headers: await signed('iap') });
    expect([page.statusCode, signedIn.statusCode]).toEqual([401, 200]);
    expect(page.body === signedIn.body).toBe(true);
    expect(page.body).not.toContain('misbehave');
    expect((await api.app.inject('/docs')).json().code).toBe('unauthorized');
  });

  test('keys that cannot be fetched give 503, so that the sender tries again', async () => {
    const broken = await startService(configuration('/broken'));
    expect(await statusFrom(broken, await signed('oidc'))).toBe(503);
  });

  test('App Engine cron may start runs, and nothing else', async () => {
    const onAppEngine = await startService({
      ...fixtures,
      HEADGATE_AUTH: 'cron',
      GAE_SERVICE: 'default',
      HEADGATE_STORE: 'memory',
      HEADGATE_WAREHOUSE: 'duckdb',
    });
    const cron = { 'x-appengine-cron': 'true' };
    expect((await onAppEngine.get('/pipeline_trigger', cron)).body.trigger.kind).toBe('cron');
    expect(await statusFrom(onAppEngine, cron, '/services/v1/runs')).toBe(403);
    expect(await statusFrom(onAppEngine, {})).toBe(401);
  });

  test("the rate limit is each caller's own, and spares the probes", async () => {
    const limited = await startService({ ...configuration(), HEADGATE_RATE_LIMIT: '2' });
    for (let strangers = 0; strangers < 3; strangers++)
      expect(await statusFrom(limited, {})).toBe(401);
    const answers = [
      await limited.get('/runs'),
      await limited.get('/pipelines'),
      await limited.get('/runs'),
    ];
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 429]);
    expect(answers[2]?.body.detail).toContain('HEADGATE_RATE_LIMIT');
    expect(Number(answers[2]?.headers.get('retry-after'))).toBeGreaterThan(0);
    expect(await statusFrom(limited, await signed('oidc'))).toBe(202);
    for (let probes = 0; probes < 3; probes++)
      expect(await statusFrom(limited, {}, '/ready')).toBe(200);
  });
});

describe('without HEADGATE_AUTH', () => {
  const api = useService(fixtures);

  test.each([
    { 'sec-fetch-site': 'cross-site' },
    { 'sec-fetch-site': 'same-site' },
    { origin: 'http://other.example' },
    { origin: 'http://localhost:3000' },
    { origin: 'null' },
    { referer: 'http://other.example/page' },
    { host: 'rebound.example:8080', 'sec-fetch-site': 'same-origin' },
    { host: '127.0.0.1.rebound.example' },
    { 'x-forwarded-for': '192.0.2.1' },
    { 'sec-fetch-site': 'none', 'sec-purpose': 'prefetch;prerender' },
  ])('%o can neither start nor read a run', async (headers) => {
    expect(await statusFrom(api, headers)).toBe(403);
    expect(await statusFrom(api, headers, '/services/v1/runs')).toBe(403);
  });

  test('another machine is refused, whatever the app around the service listens on', async () => {
    const response = await api.app.inject({ url: '/services/v1/runs', remoteAddress: '192.0.2.1' });
    expect(response.statusCode).toBe(403);
  });

  test.each([
    { host: '[::1]:8080' },
    { 'sec-fetch-site': 'none' },
    { 'sec-fetch-site': 'same-origin' },
    { host: 'localhost:8080', origin: 'http://localhost:8080' },
  ])('%o is let in', async (headers) => {
    expect(await statusFrom(api, headers, '/services/v1/runs')).toBe(200);
  });
});
