import axe from 'axe-core';
import { chromium, type BrowserContextOptions, type Page } from 'playwright-core';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { findOnPath, MissingToolchain, useTool } from '../../support/tools.js';

/** Variables for a service with the pipelines in fixtures/. */
export const fixtures = {
  HEADGATE_PIPELINES: join(import.meta.dirname, 'fixtures'),
  HEADGATE_DEFAULT_PIPELINE: 'orders',
};

const OFF_THE_NETWORK = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-quic',
  '--disable-sync',
  '--no-first-run',
];

/** Chromium for a suite. `open` gives a tab with a profile of its own, until the test ends. */
export function useBrowser() {
  return useTool(async () => {
    const executablePath =
      process.env.CHROMIUM_PATH ?? findOnPath('chromium') ?? findOnPath('chromium-browser');
    if (!executablePath) throw new MissingToolchain('Install Chromium, or set CHROMIUM_PATH.');
    const browser = await chromium.launch({ executablePath, args: OFF_THE_NETWORK });

    async function open(url: string, options: BrowserContextOptions = {}) {
      const context = await browser.newContext(options);
      onTestFinished(() => context.close());
      context.setDefaultTimeout(60_000);
      const page = await context.newPage();
      // Chromium reports a breach of the content security policy as a console error too.
      const errors: string[] = [];
      const requests: string[] = [];
      page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
      page.on('pageerror', (error) => errors.push(error.message));
      page.on('request', (request) => requests.push(request.url()));
      const response = await page.goto(url);
      return { page, errors, requests, response: response! };
    }
    return { open, stop: () => browser.close() };
  });
}

export const follow = (page: Page, name: string | RegExp) =>
  page.getByRole('link', { name, exact: true }).first().click();

export const press = (page: Page, name: string | RegExp) =>
  page.getByRole('button', { name, exact: true }).click();

export const stateIs = (page: Page, state: string) =>
  page.getByRole('status').getByText(state).waitFor();

export const region = (page: Page, name: string) => page.getByRole('region', { name, exact: true });

const LOOKS = [
  { width: 1280, colorScheme: 'dark' },
  { width: 360, colorScheme: 'dark' },
  { width: 360, colorScheme: 'light' },
  { width: 1280, colorScheme: 'light' },
] as const;

/** Wide and narrow, light and dark: axe-core finds nothing, and the page does not scroll sideways. */
export async function expectAccessible(page: Page) {
  await page.getByText('Loading…').waitFor({ state: 'detached' });
  await page.evaluate(axe.source);
  for (const { width, colorScheme } of LOOKS) {
    await page.setViewportSize({ width, height: 800 });
    await page.emulateMedia({ colorScheme });
    const { violations, passes } = await page.evaluate<axe.AxeResults>('axe.run()');
    const findings = violations.flatMap(({ id, nodes }) =>
      nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
    );
    expect(findings, `${width} pixels, ${colorScheme}`).toEqual([]);
    expect(passes.map(({ id }) => id)).toContain('color-contrast');
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(width);
  }
}
