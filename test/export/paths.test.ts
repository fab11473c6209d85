import fc from 'fast-check';
import RouteManager from 'one-track';
import { toOpenAPI } from 'one-track-openapi';
import validate from 'one-track-validate';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { exported, operationsOf } from './support.js';

const ok = () => 'ok';

test.each([
  ['/', ['/']],
  ['pets/:id/', ['/pets/{id}']],
  ['/files/*rest', ['/files/{rest}']],
  ['/files{/*rest}', ['/files', '/files/{rest}']],
  ['{/:lang}', ['/', '/{lang}']],
  ['/a{/:b{/:c}}', ['/a', '/a/{b}', '/a/{b}/{c}']],
  ['/a{/:b}{/:c}', ['/a', '/a/{b}', '/a/{b}/{c}']],
  ['/:name{.:ext}', ['/{name}', '/{name}.{ext}']],
  ['/:"pet-id"/a\\:b', ['/{pet-id}/a:b']],
  ['/\\{x\\}/:"a}b"', ['/%7Bx%7D/{a%7Db}']],
])('the pattern %s', async (pattern, paths) => {
  const document = await exported(new RouteManager().GET(pattern, ok));
  expect(Object.keys(document.paths)).toEqual(paths);
});

test('an empty router gives a valid document', async () => {
  expect(await exported(new RouteManager())).toEqual({
    openapi: '3.1.0',
    info: { title: 'API', version: '1.0.0' },
    paths: {},
  });
});

test('a parameter has its schema only where its template has it', async () => {
  const params = { id: z.coerce.number().optional(), rest: z.array(z.string()), gone: z.string() };
  const router = new RouteManager().GET('/a{/:id}/b/*rest', validate({ params }), ok);
  const { paths } = await exported(router);
  const schemas = (path) => paths[path].get.parameters.map(({ schema }) => schema.type);
  expect(schemas('/a/b/{rest}')).toEqual(['string']);
  expect(schemas('/a/{id}/b/{rest}')).toEqual(['number', 'string']);
});

test('mounts and prefixes are part of the path, and each place has its own operationId', async () => {
  const pets = new RouteManager().GET('getPet', '/pets/:id', ok);
  const router = new RouteManager({ prefix: '/v1' }).use('/shops/:shop', pets).use(pets);
  const { paths } = await exported(router);
  expect(Object.entries(paths).map(([path, { get }]) => [path, get.operationId])).toEqual([
    ['/v1/shops/{shop}/pets/{id}', 'getPet'],
    ['/v1/pets/{id}', 'getPet_2'],
  ]);
});

test('routes of one shape share a path, and keep their own schemas', async () => {
  const router = new RouteManager()
    .GET('/pets/:name', ok)
    .DELETE('/pets/:id', validate({ params: { id: z.coerce.number() } }), ok);
  expect((await exported(router)).paths['/pets/{name}'].delete.parameters).toEqual([
    { name: 'name', in: 'path', required: true, schema: { type: 'number' } },
  ]);
});

test('ALL fills the methods that no other route has, and events are left out', async () => {
  const router = new RouteManager()
    .ALL('/a', ok, { summary: 'all' })
    .POST('/a', ok, { summary: 'post' })
    .DELETE('/a', ok, { hidden: true })
    .on(['ORDER_PAID', 'TRACE'], '/b', ok)
    .on('ORDER_PAID', '/c', ok);
  const document = await exported(router);
  expect(operationsOf(document)).toEqual(['get /a', 'post /a', 'put /a', 'patch /a', 'trace /b']);
  expect(document.paths['/a']).toMatchObject({
    get: { summary: 'all' },
    post: { summary: 'post' },
  });
});

test('each operation describes the route that a call to its path reaches', async () => {
  const segment = (n) => fc.constantFrom('/a', '/b', `/:p${n}`, `/:q${n}`, `{/:o${n}}`, '{/a}');
  const pattern = fc
    .tuple(segment(1), segment(2), fc.constantFrom('', '/*rest', '{/*rest}'))
    .map((parts) => parts.join(''));
  const routes = fc.array(fc.tuple(fc.constantFrom('GET', 'POST', 'ALL'), pattern), {
    maxLength: 5,
  });
  const property = fc.asyncProperty(routes, async (list) => {
    const router = new RouteManager({ onDuplicate() {} });
    for (const [index, [method, path]] of list.entries()) {
      router.on(method, path, ok, { summary: String(index) });
    }
    for (const [path, item] of Object.entries((await exported(router)).paths)) {
      for (const [method, { summary, parameters = [] }] of Object.entries(item)) {
        // A wildcard yields some of its calls to routes that have a template of their own.
        if (parameters.some(({ description }) => description)) continue;
        const { route } = router.match(method, path.replace(/\{\w+\}/g, 'x'));
        expect(route.meta.summary).toBe(summary);
      }
    }
  });
  await fc.assert(property, { seed: 7, numRuns: 150 });
});

test('meta and options are written out', async () => {
  const meta = { summary: 'S', description: 'D', deprecated: true };
  const router = new RouteManager()
    .scope('/pets', (pets) => pets.GET('/', ok, { ...meta, role: 'admin' }), { tags: 'pets' })
    .scope('/admin', (admin) => admin.GET('/', ok), { hidden: true });
  const options = { info: { title: 'Shop', version: '2' }, servers: [{ url: '/api' }] };
  expect(await exported(router, options)).toEqual({
    openapi: '3.1.0',
    ...options,
    paths: {
      '/pets': {
        get: { ...meta, tags: ['pets'], responses: { default: { description: 'The answer' } } },
      },
    },
  });
});

test.each([
  [[Promise.resolve()], 'Give a RouteManager'],
  [[new RouteManager(), { title: 'A' }], 'Unknown option "title"'],
  [[new RouteManager(), { info: 'A' }], 'info must be an object'],
  [[new RouteManager(), { info: { version: 1 } }], 'info.version must be a string, not 1'],
  [[new RouteManager(), { servers: ['/api'] }], 'servers must be a list of objects'],
  [[new RouteManager().GET('/a', ok, { tags: [1] })], 'GET /a: meta.tags must be a list'],
])('wrong input is named: %#', (args, message) => {
  expect(() => toOpenAPI(...args)).toThrow(message);
});
