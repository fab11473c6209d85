import RouteManager, { Provide, RouteError } from 'one-track';
import { explorer, manual } from 'one-track-docs';
import { toOpenAPI } from 'one-track-openapi';
import { expect, test } from 'vitest';
import { eventually, useBrowser } from './browser.js';
import { serve } from './servers.js';

const open = useBrowser();

const bearer = { type: 'http', scheme: 'bearer' };
const signedIn = Provide(
  (_params, headers) => {
    if (headers.authorization !== 'Bearer secret') throw new RouteError(401);
    return { user: 'ann' };
  },
  { security: { bearer } },
);
const api = new RouteManager()
  .GET('ping', '/ping', () => 'pong')
  .GET('feed', '/feed', () => [], { security: [{ bearer }, {}] })
  .use(
    '/me',
    new RouteManager().use(signedIn).GET('me', '/', (_params, _headers, _body, ctx) => ctx.state),
  );

async function openPage(path) {
  const document = toOpenAPI(api);
  const pages = new RouteManager()
    .use('/explorer', explorer({ document }))
    .use('/manual', await manual({ spec: document }));
  return open((await serve(new RouteManager(api, pages))) + path);
}

test('Authorize in the explorer sends the token that a Provide guard asks for', async () => {
  const { page } = await openPage('/explorer');
  await page.locator('.auth-wrapper .authorize').click();
  const dialog = page.locator('.modal-ux');
  await dialog.locator('input').fill('secret');
  await dialog.locator('button.authorize').click();
  await dialog.locator('.btn-done').click();

  const operation = page.locator('.opblock', { has: page.locator('[data-path="/me"]') });
  await operation.locator('.opblock-summary-control').click();
  await operation.getByRole('button', { name: 'Try it out' }).click();
  await operation.getByRole('button', { name: 'Execute' }).click();
  const body = operation.locator('.live-responses-table .highlight-code code');
  expect(JSON.parse(await body.textContent())).toEqual({ user: 'ann' });
});

test('the manual marks the operations that need authorization, and names the scheme', async () => {
  const { page } = await openPage('/manual');
  expect(await page.locator('.actions .title').allTextContents()).toEqual([
    'ping',
    'feed',
    'me needs authorization',
  ]);
  await page.getByRole('link', { name: /needs authorization/ }).click();
  await eventually(() => page.locator('.security').textContent()).toContain('HTTP Bearer');
});
