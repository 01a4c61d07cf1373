import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { useService } from '../../support/service.js';
import {
  expectAccessible,
  fixtures,
  follow,
  press,
  region,
  stateIs,
  useBrowser,
} from './browser.js';

const browser = useBrowser();
const api = useService(fixtures);

const HOSTILE = `<img src=x onerror=alert(1)></pre> '"$(echo hi)\`echo hi\` \\ &amp;`;
const lastRun = async () => (await api.get('/runs?limit=1')).body.runs[0];

test('puts each error beside its field, and the focus on the first', async () => {
  const { page } = await browser.open(`${api.url}/?pipeline=orders`);
  const complaint = () =>
    page.evaluate(
      "document.getElementById(document.activeElement.getAttribute('aria-describedby')).innerText",
    );
  await page.getByLabel('refunds').fill('1,5');
  await press(page, 'Start run');
  await page.locator('[aria-invalid=true]:focus').waitFor();
  expect(await complaint()).toMatch(/"refunds".*expected number/);
  await expectAccessible(page);

  await page.getByLabel('refunds').fill('');
  await page.locator('summary').click();
  await page.getByLabel('maxRejected').fill('many');
  await page.locator('summary').click();
  await press(page, 'Start run');
  await page.getByLabel('maxRejected').and(page.locator(':focus')).waitFor();
  expect(await complaint()).toContain('"maxRejected"');

  await page.goto(`${api.url}/?pipeline=markup`);
  await page.getByLabel('extra').fill('{broken');
  await press(page, 'Start run');
  await page.locator('[aria-invalid=true]:focus').waitFor();
  expect(await complaint()).toContain('not JSON');
});

test('starts a dry run by keyboard alone, and opens the form again from it', async () => {
  const { page, errors } = await browser.open(api.url);
  async function tabTo(target) {
    await target.waitFor();
    for (let tabs = 0; tabs < 20; tabs++) {
      await page.keyboard.press('Tab');
      if (await target.and(page.locator(':focus')).count()) return;
    }
    throw new Error(`Tab never reaches ${target}.`);
  }
  await tabTo(page.getByRole('link', { name: 'orders', exact: true }));
  await page.keyboard.press('Enter');
  await tabTo(page.getByLabel('orders', { exact: true }));
  await page.keyboard.type('7');
  await tabTo(page.getByLabel('Dry run'));
  await page.keyboard.press('Space');
  await page.keyboard.press('Shift+Tab');
  await page.keyboard.press('Enter');

  await stateIs(page, 'Succeeded');
  await page.getByText('4 rows were staged, and not committed').waitFor();
  expect(await lastRun()).toMatchObject({ params: { orders: 7 }, outputs: [] });

  await follow(page, 'Edit as new run');
  expect(await page.getByLabel('orders', { exact: true }).inputValue()).toBe('7');
  expect(await page.getByLabel('Dry run').isChecked()).toBe(true);
  expect(errors).toEqual([]);
});

test('its curl line starts the same run as its button', async () => {
  const { page } = await browser.open(`${api.url}/?pipeline=markup`);
  await page.getByLabel('text').fill(HOSTILE);
  await page.getByLabel('tags').fill("it's\na, b\n");
  await page.getByLabel('extra').fill('{"deep": [1, null]}');
  await page.getByLabel('Dry run').check();
  await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  await press(page, 'Copy');
  await page.getByText('Copied').waitFor();
  const command = await page.evaluate<string>('navigator.clipboard.readText()');
  await press(page, 'Start dry run');
  await stateIs(page, 'Succeeded');
  const { params, options } = await lastRun();
  expect(params).toEqual({
    text: HOSTILE,
    fail: false,
    tags: ["it's", 'a, b'],
    extra: { deep: [1, null] },
  });

  const { stdout } = await promisify(execFile)('sh', ['-c', command], { env: api.env });
  expect(JSON.parse(stdout)).toMatchObject({ params, options });
});

test("users' text stays text on every page", async () => {
  const sent = await api.post(
    '/pipelines/markup/runs?wait=100',
    { params: { text: HOSTILE } },
    { 'idempotency-key': '<img src=x>' },
  );
  const good = `run=${sent.body.id}`;
  const bad = `run=${(await api.run('markup', { text: HOSTILE, fail: true })).id}`;
  const declared = '</script><img src=x';
  const expected = {
    '': [`description ${declared}`, `error ${HOSTILE}`],
    'pipeline=markup': [`help ${declared}`, `source ${declared}`, `step ${declared}`, '__proto__'],
    'view=runs': [`error ${HOSTILE}`],
    'view=cursors': [`cursor ${declared}`, `position ${HOSTILE}`],
    [`${good}&tab=outputs`]: [`cell ${HOSTILE}`],
    [`${good}&tab=rejects`]: [`reason ${HOSTILE}`, `row ${HOSTILE}`],
    [`${good}&tab=logs`]: [`log ${HOSTILE}`],
    [`${good}&tab=details`]: [HOSTILE, '<img src=x>'],
    [`${bad}&tab=steps`]: [`error ${HOSTILE}`, `Failed at “step ${declared}`],
  };

  const { page, errors } = await browser.open(api.url, { viewport: { width: 360, height: 800 } });
  for (const [query, texts] of Object.entries(expected)) {
    await page.goto(`${api.url}/?${query}`);
    for (const text of texts) await page.getByText(text).first().waitFor();
    expect(await page.locator('img').count(), query).toBe(0);
    expect(await page.evaluate('document.documentElement.scrollWidth'), query).toBe(360);
  }
  expect(await region(page, 'Graph').getByRole('listitem').count()).toBe(3);
  expect(errors).toEqual([]);

  await page.goto(`${api.url}/?pipeline=${encodeURIComponent('<img src=x>')}`);
  await page.getByRole('alert').waitFor();
  expect(await page.getByRole('heading', { level: 1 }).innerText()).toBe('<img src=x>');
});

test('its policy keeps a script that got into the page from running', async () => {
  const { page, response } = await browser.open(api.url);
  expect(response.headers()['content-security-policy']).not.toContain('unsafe');
  await page.evaluate(`document.body.append(
    Object.assign(document.createElement('script'), { text: 'window.ran = true' }),
  )`);
  expect(await page.evaluate('window.ran')).toBeUndefined();
});
