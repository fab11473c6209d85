import mount from 'koa-mount';
import RouteManager, { respond } from 'one-track';
import { explorer, manual } from 'one-track-docs';
import RouteMiddleware from 'one-track-koa';
import { toOpenAPI } from 'one-track-openapi';
import validate from 'one-track-validate';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { writeFiles } from '../support/processes.js';
import { eventually, tryPost, useBrowser } from './browser.js';
import { serve, serveKoa, stripping } from './servers.js';

const open = useBrowser();

const api = new RouteManager().POST(
  'echo',
  '/api/echo',
  validate({ body: { word: z.literal('hi') }, config: { httpErrorCode: 401 } }),
  (_params, _headers, body) => body,
);
const documentOf = (version) => toOpenAPI(api, { info: { title: 'Echo', version } });
const document = documentOf('1');
const pagesAt = async (manualPath, explorerPath, spec = document) =>
  new RouteManager()
    .use(manualPath, await manual({ spec }))
    .use(explorerPath, explorer({ document: spec }));
const pageAt = async (router, path) => (await respond(router, { method: 'GET', path })).body;
const linksAt = async (...args) =>
  Array.from((await pageAt(...args)).matchAll(/href="([^"]*)" data-beside/g), ([, href]) => href);

test.each([
  ['/docs/manual', '', serve],
  ['/docs/manual', '/shop', (router) => serveKoa(mount('/shop', RouteMiddleware(router)))],
  ['/', '/shop', (router) => serveKoa(mount('/shop', RouteMiddleware(router)))],
  ['/docs/manual', '/edge', async (router) => stripping('/edge', await serve(router))],
  ['/', '/edge', async (router) => stripping('/edge', await serve(router))],
])(
  'the manual at %s under "%s" links to the explorer and the document',
  async (at, prefix, start) => {
    const base = (await start(await pagesAt(at, '/try'))) + prefix;
    const { page } = await open(base + at.replace(/\/$/, ''));
    const target = (name) => page.getByRole('link', { name }).evaluate((link) => link.href);
    await eventually(() => target('API explorer')).toBe(`${base}/try`);
    expect(await (await fetch(await target('OpenAPI document'))).json()).toEqual(document);
  },
);

test('the link leads to the nearest explorer of the same API', async () => {
  const router = new RouteManager()
    .use('/a', await pagesAt('/manual', '/explorer'))
    .use('/b/:tenant', await pagesAt('/manual', '/explorer'))
    .use('/c', await manual({ spec: documentOf('2') }));
  expect(await linksAt(router, '/a/manual')).toEqual(['/a/explorer', '/a/explorer/openapi.json']);
  expect((await linksAt(router, '/b/a%20b/manual'))[0]).toBe('/b/a%20b/explorer');
  expect(await linksAt(router, '/c')).toEqual([]);
  router.use('/later', explorer({ document: documentOf('2') }));
  expect((await linksAt(router, '/c'))[0]).toBe('/later');
});

test('the fetch sample is copied, and works as it is', async () => {
  const origin = await serve((await pagesAt('/manual', '/try')).use(api));
  const permissions = ['clipboard-read', 'clipboard-write'];
  const { page } = await open(`${origin}/manual?action=echo`, { permissions });
  await eventually(() => page.locator('.script').textContent()).toContain(origin);
  await page.getByText('fetch', { exact: true }).click();
  expect(await page.locator('.command').isVisible()).toBe(false);
  await page.getByRole('button', { name: 'Copy' }).first().click();
  const copied = () => page.evaluate(() => navigator.clipboard.readText());
  await eventually(copied).toContain('fetch(');
  const script = `${await copied()}\nexport default await response.json();`;
  const result = await import(`data:text/javascript,${encodeURIComponent(script)}`);
  expect(result.default).toEqual({ word: 'hi' });
});

test('the explorer takes the base path from a server URL that has no scheme', async () => {
  const paths = { '/echo': document.paths['/api/echo'] };
  const spec = { ...document, paths, servers: [{ url: 'localhost:3000/api' }] };
  const origin = await serve((await pagesAt('/manual', '/try', spec)).use(api));
  const { page } = await open(`${origin}/try`);
  expect(await tryPost(page, { word: 'hi' })).toMatchObject({ url: `${origin}/api/echo` });
});

test("a validation error with another status has that status's own text", async () => {
  const page = await pageAt(await manual({ spec: document }), '/?action=echo');
  expect(page).toContain('Unauthorized');
  expect(page).not.toContain('Invalid request');
});

test.each(['mdown', 'mkd', 'MARKDOWN'])(
  'a .%s file is a guide that links reach',
  async (extension) => {
    const docsDir = writeFiles({
      'start.md': '[one](setup/tokens) [two](setup/)',
      [`setup/tokens.${extension}`]: 'Ask for a token.',
      [`setup/README.${extension}`]: '# Set-up',
    });
    const router = await manual({ docsDir });
    const start = decodeURIComponent(await pageAt(router, '/?guide=start.md'));
    expect(start).toContain(`tokens.${extension}">one`);
    expect(start).toContain(`README.${extension}">two`);
    expect(await pageAt(router, `/?guide=setup/tokens.${extension}`)).toContain('<h1>tokens</h1>');
  },
);
