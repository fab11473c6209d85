import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, vi } from 'vitest';
import { launchChromium } from './chromium.js';

/**
 * A step may take nearly as long as its whole test. The first page of a file also waits for Chromium
 * to warm up, which a busy machine slows down far more than anything else.
 */
const STEP_TIMEOUT = 150_000;

/**
 * Starts Chromium for a file of tests, and gives a function that opens a URL in a new profile.
 * `problems` gathers console errors, uncaught errors, dialogs and requests to another origin. Those
 * that a test has not taken out of the list fail it.
 */
export function useBrowser() {
  vi.setConfig({ testTimeout: STEP_TIMEOUT + 30_000 });
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser.close());

  return async (url, options = {}) => {
    const context = await browser.newContext(options);
    context.setDefaultTimeout(STEP_TIMEOUT);
    const problems = [];
    onTestFinished(async () => {
      const seen = [...problems];
      await context.close();
      expect(seen).toEqual([]);
    });
    context.on('console', (message) => {
      if (message.type() === 'error')
        problems.push(`console: ${message.text()} ${message.location().url}`);
    });
    context.on('weberror', (failure) => problems.push(`uncaught: ${failure.error()}`));
    context.on(
      'dialog',
      (dialog) => problems.push(`dialog: ${dialog.message()}`) && dialog.dismiss(),
    );
    context.on('request', (request) => {
      const { origin, protocol } = new URL(request.url());
      if (protocol !== 'data:' && origin !== new URL(url).origin) {
        problems.push(`request: ${request.url()}`);
      }
    });
    const page = await context.newPage();
    await page.goto(url);
    return { page, problems };
  };
}

/** Like `expect(await read())`, but tries again until the check passes. */
export function eventually(read) {
  return expect.poll(read, { timeout: STEP_TIMEOUT });
}

/** Waits until the manual shows the page with this title. */
export function showsPage(page, title) {
  return eventually(() => page.locator('main h1').textContent()).toBe(title);
}

/** Searches the manual, and gives the titles of the results. */
export async function search(page, query) {
  await page.getByRole('combobox').fill(query);
  await eventually(() => page.locator('#Results').getAttribute('data-query')).toBe(query);
  return page.locator('#Results strong').allTextContents();
}

/** The curl command on the manual's page, once the browser has put its address in. */
export async function curlLine(page) {
  const command = page.locator('.command');
  await eventually(() => command.textContent()).not.toContain('//HOST');
  return command.textContent();
}

/** Sends a POST operation from the explorer, and gives what the page then shows. */
export async function tryPost(page, body) {
  const operation = page.locator('.opblock-post').first();
  await operation.locator('.opblock-summary-control').click();
  await operation.getByRole('button', { name: 'Try it out' }).click();
  await operation.locator('textarea').fill(JSON.stringify(body));
  await operation.getByRole('button', { name: 'Execute' }).click();
  const answer = operation.locator('.live-responses-table .response');
  return {
    status: await answer.locator('.response-col_status').textContent(),
    body: JSON.parse(await answer.locator('.highlight-code code').textContent()),
    url: await operation.locator('.request-url pre').textContent(),
  };
}
