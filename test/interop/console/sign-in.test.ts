import Fastify from 'fastify';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { expect, onTestFinished, test } from 'vitest';
import headgate from '../../../routes/plugin.js';
import { scratchFolder } from '../../support/context.js';
import { startService } from '../../support/service.js';
import { expectAccessible, fixtures, follow, press, stateIs, useBrowser } from './browser.js';

const browser = useBrowser();

const TOKEN = 'the-right-token';
const withToken = { ...fixtures, HEADGATE_AUTH: 'token', HEADGATE_TOKEN: TOKEN };

async function signIn(page, token: string) {
  await page.getByLabel('Token').fill(token);
  await press(page, 'Sign in');
}

async function listen(app) {
  onTestFinished(() => app.close());
  return app.listen({ host: '127.0.0.1', port: 0 });
}

test('asks for the token, keeps it for the tab alone, and never shows it', async () => {
  const api = await startService(withToken);
  const { page, response, requests } = await browser.open(`${api.url}/?pipeline=orders`);
  expect(response.status()).toBe(401);
  expect(await response.text()).not.toContain('made-up orders');

  await signIn(page, 'naïve');
  await page.getByRole('alert').getByText('ASCII').waitFor();
  await signIn(page, 'a-guess');
  await page.getByRole('alert').getByText('The token is wrong.').waitFor();
  await expectAccessible(page);

  await signIn(page, ` ${TOKEN} `);
  await page.getByText('Bearer $HEADGATE_TOKEN').waitFor();
  expect(await page.content()).not.toContain(TOKEN);
  await expectAccessible(page);
  await press(page, 'Start run');
  await stateIs(page, 'Succeeded');
  await page.reload();
  await stateIs(page, 'Succeeded');
  expect(requests.join()).not.toContain(TOKEN);
  expect(await page.context().storageState()).toEqual({ cookies: [], origins: [] });

  await press(page, 'Sign out');
  await page.getByLabel('Token').waitFor();
  expect(await page.evaluate('sessionStorage.length')).toBe(0);
});

test('needs no token behind IAP, and says what to do when the session ends', async () => {
  const { publicKey, privateKey } = await generateKeyPair('ES256');
  const keys = { keys: [{ ...(await exportJWK(publicKey)), kid: 'key' }] };
  const audience = '/projects/1/apps/p';
  const api = await startService({
    ...fixtures,
    HEADGATE_AUTH: 'iap',
    HEADGATE_IAP_AUDIENCE: audience,
    HEADGATE_IAP_KEYS_URL: await listen(Fastify().get('/', () => keys)),
  });
  const assertion = await new SignJWT({ email: 'someone@staff.example' })
    .setProtectedHeader({ alg: 'ES256', kid: 'key' })
    .setIssuer('https://cloud.google.com/iap')
    .setAudience(audience)
    .setExpirationTime('10m')
    .sign(privateKey);

  // The browser adds the header that the proxy would.
  const { page, errors } = await browser.open(`${api.url}/?pipeline=orders`, {
    extraHTTPHeaders: { 'x-goog-iap-jwt-assertion': assertion },
  });
  await press(page, 'Start run');
  await stateIs(page, 'Succeeded');
  expect((await api.service.list({})).runs[0]?.trigger.origin).toBe('someone@staff.example');
  expect(errors).toEqual([]);

  await page.context().setExtraHTTPHeaders({});
  await follow(page, 'Runs');
  await page.getByText('reload the page').waitFor();
});

test.each(['/data', '/data/'])("works at %s in another app's routes", async (path) => {
  const env = { ...withToken, HEADGATE_DATA: scratchFolder() };
  const url = await listen(Fastify().register(headgate, { prefix: '/data', env }));
  const { page, requests } = await browser.open(url + path);
  await signIn(page, TOKEN);
  await follow(page, 'orders');
  await page.getByText(`${url}/data/services/v1/pipelines/orders/runs`).waitFor();
  await press(page, 'Start run');
  await page.getByRole('cell', { name: 'Kenya' }).waitFor();
  await follow(page, 'API');
  await page.getByText('Stop a run').waitFor();
  expect(requests.filter((request) => !request.startsWith(`${url}/data`))).toEqual([]);
});
