import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { startService } from '../support/service.js';
import { press, useBrowser } from './console/browser.js';

const browser = useBrowser();

test('/docs asks for the token, and its example starts a run', async () => {
  const api = await startService({ HEADGATE_AUTH: 'token', HEADGATE_TOKEN: 'right' });
  const { page, errors, response } = await browser.open(`${api.url}/docs`);
  expect(response.status()).toBe(401);

  await page.getByLabel('Token').fill('wrong');
  await press(page, 'Sign in');
  await page.getByText('The token is wrong.').waitFor();
  await page.getByLabel('Token').fill('right');
  await press(page, 'Sign in');

  await page.getByText('Counts the words in text files.').click();
  await press(page, /Try it out/);
  const answer = page.waitForResponse('**/pipelines/wordcount/runs');
  await press(page, 'Execute');
  expect((await answer).status()).toBe(202);
  expect(errors.filter((error) => !error.includes('401'))).toEqual([]);
});

test('without HEADGATE_AUTH, a page on another origin starts no run, and the address bar does', async () => {
  const api = await startService();
  const trigger = `${api.url}/services/v1/pipeline_trigger`;
  const other = createServer((_request, response) => {
    response.setHeader('content-type', 'text/html').end(`<a href="${trigger}">Link</a>`);
  });
  onTestFinished(() => other.close().closeAllConnections());
  await once(other.listen(0, '127.0.0.1'), 'listening');

  const { page } = await browser.open(`http://127.0.0.1:${(other.address() as AddressInfo).port}`);
  for (const method of ['GET', 'POST']) {
    await page.evaluate(
      `fetch('${trigger}', { method: '${method}', mode: 'no-cors' }).catch(() => {})`,
    );
  }
  const followed = page.waitForResponse((answer) => answer.request().isNavigationRequest());
  await page.getByText('Link').click();
  expect((await followed).status()).toBe(403);
  expect((await api.get('/runs')).body.runs).toEqual([]);

  expect((await browser.open(trigger)).response.status()).toBe(202);
});
