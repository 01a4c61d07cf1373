import { expect, test } from 'vitest';
import { listenAddress, readHttpSettings } from '../../routes/settings.js';

const addressFor = (env) => listenAddress(readHttpSettings(env));

test('the service stays on loopback until callers are checked', () => {
  expect(addressFor({ PORT: '', HEADGATE_AUTH: '' })).toEqual({ host: '127.0.0.1', port: 8080 });
  expect(addressFor({ HEADGATE_AUTH: 'none', PORT: '80' })).toEqual({ host: '0.0.0.0', port: 80 });
});

test('a token loses the line break that a secret file gave it', () => {
  expect(readHttpSettings({ HEADGATE_AUTH: 'token', HEADGATE_TOKEN: 'abc\n' }).HEADGATE_TOKEN).toBe(
    'abc',
  );
});

test.each([
  [{ PORT: 'http' }, /PORT.*whole number/],
  [{ PORT: '70000' }, /PORT.*65535/],
  [{ HOST: '0.0.0.0' }, /HOST.*HEADGATE_AUTH/],
  [{ K_SERVICE: 'headgate' }, /Cloud Run.*HEADGATE_AUTH/],
  [{ HEADGATE_AUTH: 'password' }, /HEADGATE_AUTH.*token, oidc/],
  [{ HEADGATE_AUTH: 'token' }, /needs HEADGATE_TOKEN/],
  [{ HEADGATE_AUTH: 'none,token', HEADGATE_TOKEN: 'x' }, /cannot combine/],
  [{ HEADGATE_AUTH: 'oidc' }, /HEADGATE_OIDC_AUDIENCE[^]*HEADGATE_OIDC_ACCOUNTS/],
  [{ HEADGATE_AUTH: 'iap' }, /HEADGATE_IAP_AUDIENCE/],
  [{ HEADGATE_AUTH: 'cron', K_SERVICE: 'headgate' }, /only on App Engine/],
])('%o is refused at start', (env, message) => {
  expect(() => addressFor(env)).toThrow(message);
});
