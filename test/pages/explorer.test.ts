import RouteManager, { Reply } from 'one-track';
import { Body, Controller, fromControllers, Get, Post, Summary } from 'one-track-decorators';
import { explorer, manual } from 'one-track-docs';
import { loadDocument, toOpenAPI } from 'one-track-openapi';
import { expect, test } from 'vitest';
import { z } from 'zod';
import petstore from '../../examples/petstore/routes.js';
import { listen, send } from '../support/http.js';
import { eventually, tryPost, useBrowser } from './browser.js';
import { PETSTORE, sample, serve } from './servers.js';

const open = useBrowser();
const info = { title: 'Pets', version: '1' };

async function explore(api, document) {
  const origin = await serve(new RouteManager().use(api).use('/explorer', explorer({ document })));
  return { origin, ...(await open(`${origin}/explorer`)) };
}

function operations(page) {
  return eventually(() =>
    page
      .locator('.opblock-summary')
      .evaluateAll((rows) =>
        rows.map(
          (row) =>
            `${row.querySelector('.opblock-summary-method').textContent} ${row.querySelector('[data-path]').dataset.path}`,
        ),
      ),
  );
}

test('lists the operations of a loaded document, and "Try it out" creates a pet', async () => {
  const document = await loadDocument(PETSTORE);
  const { page, origin } = await explore(petstore, document);
  await operations(page).toEqual([
    'GET /pets',
    'POST /pets',
    'GET /pets/{id}',
    'DELETE /pets/{id}',
  ]);
  const { status, body } = await tryPost(page, { name: 'Tofu', tag: 'rabbit' });
  expect([status, body]).toEqual(['201', { id: expect.any(Number), name: 'Tofu', tag: 'rabbit' }]);
  expect((await send(origin, `/api/pets/${body.id}`)).body).toEqual(body);
  expect((await send(origin, '/explorer/openapi.json')).body).toEqual(document);
});

test('does the same for toOpenAPI of decorated controllers', async () => {
  @Controller('/pets')
  class Pets {
    #pets = [];

    @Get('/')
    list() {
      return this.#pets;
    }

    @Post('/')
    @Summary('Add a pet')
    @Body(z.object({ name: z.string() }))
    add(_params, _headers, body) {
      const pet = { id: this.#pets.length + 1, ...body };
      this.#pets.push(pet);
      return new Reply(pet, { status: 201 });
    }
  }
  const api = await fromControllers([Pets]);
  const { page, origin } = await explore(api, toOpenAPI(api, { info }));
  await operations(page).toEqual(['GET /pets', 'POST /pets']);
  expect(await tryPost(page, { name: 'Tofu' })).toEqual({
    status: '201',
    body: { id: 1, name: 'Tofu' },
    url: `${origin}/pets`,
  });
  expect((await send(origin, '/pets')).body).toEqual([{ id: 1, name: 'Tofu' }]);
});

test.each([
  [
    'Swagger 2.0',
    async () => ({ ...(await loadDocument(PETSTORE)), host: 'pets.example', schemes: ['https'] }),
  ],
  [
    'OpenAPI 3.1',
    () => {
      const { paths, ...rest } = toOpenAPI(petstore, { info });
      const variables = { base: { default: 'api' } };
      const servers = [{ url: 'https://pets.example/{base}', variables }];
      return { ...rest, servers, paths: { '/pets': paths['/api/pets'] } };
    },
  ],
])('calls its own server when a document in %s names another host', async (_version, make) => {
  const { page, origin } = await explore(petstore, await make());
  expect(await tryPost(page, { name: 'Tofu' })).toMatchObject({
    status: '201',
    url: `${origin}/api/pets`,
  });
});

test('a link to an operation survives a reload, and recursive schemas open', async () => {
  const { page } = await explore(new RouteManager(), await loadDocument(sample('bookshop.yaml')));
  await page
    .getByRole('button', { name: /Show a book/ })
    .first()
    .click();
  await eventually(() => page.url()).toContain('#/Books/showBook');
  await page.reload();
  await eventually(() => page.locator('.opblock.is-open').textContent()).toContain('Tide Tables');
});

test.each(['3.0.3', '3.1.0'])(
  'does not follow a $ref of a %s document to another host',
  async (openapi) => {
    const asked = [];
    const other = await listen(
      (request, response) => asked.push(request.url) && response.end('{}'),
    );
    const content = { 'application/json': { schema: { $ref: `${other}/pet.json` } } };
    const paths = { '/pets': { get: { responses: { 200: { description: 'Pets', content } } } } };
    const { page } = await explore(new RouteManager(), { openapi, info, paths });
    await page.locator('.opblock-summary-control').click();
    await eventually(() => page.locator('.errors-wrapper').textContent()).toContain(
      'Resolver error',
    );
    expect(asked).toEqual([]);
  },
);

test('toOpenAPI leaves both pages out', async () => {
  const router = new RouteManager()
    .GET('/ping', () => 'pong')
    .use('/explorer', explorer({ document: { openapi: '3.1.0', info } }))
    .use('/manual', await manual({ docsDir: sample('guides') }));
  expect(Object.keys(toOpenAPI(router, { info }).paths)).toEqual(['/ping']);
});
