import { getRequestListener } from '@hono/node-server';
import mount from 'koa-mount';
import RouteManager from 'one-track';
import { explorer, manual } from 'one-track-docs';
import toFetch from 'one-track-fetch';
import RouteMiddleware from 'one-track-koa';
import { loadDocument } from 'one-track-openapi';
import { describe, expect, test } from 'vitest';
import petstore from '../../examples/petstore/routes.js';
import { listen } from '../support/http.js';
import { run } from '../support/processes.js';
import { curlLine, eventually, search, showsPage, tryPost, useBrowser } from './browser.js';
import { PETSTORE, sample, serve, serveKoa, stripping } from './servers.js';

const open = useBrowser();

const pages = {
  explorer: explorer({ document: await loadDocument(PETSTORE) }),
  manual: await manual({ spec: PETSTORE, docsDir: sample('guides') }),
};
const whole = new RouteManager()
  .use(petstore)
  .use('/docs/explorer', pages.explorer)
  .use('/docs/manual', pages.manual);
const eachMounted = () =>
  serveKoa(
    mount('/docs/explorer', RouteMiddleware(pages.explorer)),
    mount('/docs/manual', RouteMiddleware(pages.manual)),
    RouteMiddleware(petstore),
  );

// Each gives the URL under which the browser finds /docs and /api.
const SETUPS = {
  'under a prefix, in one router': () => serve(whole),
  'on the Fetch adapter': () =>
    listen(getRequestListener(toFetch(whole), { overrideGlobalObjects: false })),
  'with the API under koa-mount': async () =>
    `${await serveKoa(mount('/shop', RouteMiddleware(whole)))}/shop`,
  'each under a koa-mount of its own': eachMounted,
  'behind a proxy that strips a prefix': async () =>
    `${await stripping("/it's/caf%C3%A9", await serve(whole))}/it's/caf%C3%A9`,
  'behind that proxy and under koa-mount': async () =>
    `${await stripping('/edge', await eachMounted())}/edge`,
};

describe.each(Object.entries(SETUPS))('%s, with and without the trailing slash', (_name, start) => {
  test('the explorer creates a pet', async () => {
    const base = await start();
    const { page } = await open(`${base}/docs/explorer`);
    for (const slash of ['', '/']) {
      if (slash) await page.goto(`${base}/docs/explorer/`);
      expect(await tryPost(page, { name: 'Tofu' })).toEqual({
        status: '201',
        body: { id: expect.any(Number), name: 'Tofu' },
        url: `${base}/api/pets`,
      });
    }
  });

  test('the manual can be searched and read, and its curl line creates a pet', async () => {
    const base = await start();
    const { page } = await open(`${base}/docs/manual`);
    for (const slash of ['', '/']) {
      if (slash) await page.goto(`${base}/docs/manual/`);
      expect(await search(page, 'webhooks')).toContain('Webhooks');
      await page.keyboard.press('Enter');
      await showsPage(page, 'Webhooks');
      await eventually(() => page.locator('main img').evaluate((img) => img.naturalWidth)).toBe(
        480,
      );

      await page.getByRole('link', { name: 'Add a pet' }).click();
      await showsPage(page, 'Add a pet');
      await page.reload();
      expect(page.url()).toBe(`${base}/docs/manual${slash}?action=addPet`);
      const { stdout } = await run('sh', ['-c', await curlLine(page)], { env: { no_proxy: '*' } });
      expect(JSON.parse(stdout)).toEqual({ id: expect.any(Number), name: 'Biscuit', tag: 'cat' });
    }
  });
});

test.each(['', '/'])(
  'a page at the root of a server works at the prefix%s that a proxy strips',
  async (slash) => {
    const rooted = async (name) =>
      `${await stripping('/shop', await serve(new RouteManager().use(petstore, pages[name])))}/shop`;
    const explored = await rooted('explorer');
    const { page } = await open(explored + slash);
    expect(await tryPost(page, { name: 'Tofu' })).toMatchObject({ url: `${explored}/api/pets` });

    const read = await rooted('manual');
    const reader = await open(`${read}${slash}?action=listPets`);
    expect(await curlLine(reader.page)).toBe(`curl '${read}/api/pets'`);
    expect(await search(reader.page, 'fortnight')).toEqual(['Cursors']);
  },
);

test('a prefix that the document already names is not added again', async () => {
  const spec = { ...(await loadDocument(PETSTORE)), basePath: '/edge/api' };
  const inner = await serve(new RouteManager().use('/manual', await manual({ spec })));
  const origin = await stripping('/edge', inner);
  const { page } = await open(`${origin}/edge/manual?action=listPets`);
  expect(await curlLine(page)).toBe(`curl '${origin}/edge/api/pets'`);
});

test.each([
  ['manual', "default-src 'self'", (page) => search(page, 'fortnight'), ['Cursors']],
  [
    'explorer',
    "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'",
    (page) => tryPost(page, { name: 'Tofu' }),
    { status: '201' },
  ],
])('the %s works under %s', async (name, policy, use, outcome) => {
  const restrict = (ctx, next) => {
    ctx.set('content-security-policy', policy);
    return next();
  };
  const { page } = await open(`${await serveKoa(restrict, RouteMiddleware(whole))}/docs/${name}`);
  expect(await use(page)).toMatchObject(outcome);
});

test('the option server is used as it is given', async () => {
  const server = '/api';
  const docs = new RouteManager()
    .use('/explorer', explorer({ document: await loadDocument(PETSTORE), server }))
    .use('/manual', await manual({ spec: PETSTORE, server }));
  const origin = await serveKoa(mount('/docs', RouteMiddleware(docs)), RouteMiddleware(petstore));
  const { page } = await open(`${origin}/docs/explorer`);
  expect(await tryPost(page, { name: 'Tofu' })).toMatchObject({ url: `${origin}/api/pets` });
  await page.goto(`${origin}/docs/manual?action=listPets`);
  expect(await curlLine(page)).toBe(`curl '${origin}/api/pets'`);
});
