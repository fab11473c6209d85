import { join } from 'node:path';
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import fc from 'fast-check';
import Joi from 'joi';
import RouteManager, { respond } from 'one-track';
import { fromOpenAPI, toOpenAPI } from 'one-track-openapi';
import validate from 'one-track-validate';
import * as v from 'valibot';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { exported, operationsOf } from './support.js';

const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const json = (schema) => ({ content: { 'application/json': { schema } } });

/** A Pet is a Cat, whose `lives` has the given type: so all three differ if that does. */
function shop(type, header) {
  const apiDoc = {
    openapi: '3.0.3',
    info: { title: `Shop of ${type}`, version: '3' },
    tags: [{ name: 'pets' }, { name: type }],
    security: [{ key: [] }],
    paths: {
      '/pets/{id}': {
        parameters: [{ $ref: '#/components/parameters/Id' }],
        put: {
          operationId: 'pets/put',
          'x-cost': 1,
          requestBody: { required: true, ...json(ref('Pet')) },
          responses: { 200: { description: 'Saved', ...json(ref('Error')) } },
        },
      },
    },
    components: {
      parameters: { Id: { name: 'id', in: 'path', required: true, schema: { type } } },
      securitySchemes: { key: { type: 'apiKey', in: 'header', name: header } },
      schemas: {
        Pet: { oneOf: [ref('Cat')], discriminator: { propertyName: 'kind' } },
        Cat: { properties: { kind: { type: 'string' }, lives: ref('Lives'), friend: ref('Pet') } },
        Lives: { type, nullable: true },
        Error: { type: 'object' },
      },
    },
  };
  return fromOpenAPI({ apiDoc, security: false });
}

/** The router of an exported document, in which every operation answers 200. */
function reload(apiDoc) {
  const keys = operationsOf(apiDoc).map((key) => key.replace(/^\w+/, (verb) => verb.toUpperCase()));
  const handlers = Object.fromEntries(keys.map((key) => [key, () => 'ok']));
  return fromOpenAPI({ apiDoc, handlers, security: false });
}

test('routes from a document keep their operations and components', async () => {
  const router = await shop('integer', 'x-key');
  const document = await exported(router);
  expect(document.info).toEqual({ title: 'Shop of integer', version: '3' });
  expect(document.paths['/pets/{id}'].put).toEqual({
    operationId: 'pets/put',
    'x-cost': 1,
    parameters: [{ $ref: '#/components/parameters/Id' }],
    requestBody: { required: true, ...json(ref('Pet')) },
    responses: { 200: { description: 'Saved', ...json(ref('Error')) } },
    security: [{ key: [] }],
  });
  expect(document.components.schemas.Lives).toEqual({ type: ['integer', 'null'] });
  expect(await exported(await reload(document))).toEqual(document);

  document.components.schemas.Lives.type.pop();
  expect(toOpenAPI(router).components.schemas.Lives.type).toEqual(['integer', 'null']);
});

test('components of two documents are shared if equal, and renamed if not', async () => {
  const own = validate({ body: z.object({}).meta({ id: 'Cat' }) });
  const router = new RouteManager()
    .POST('/own', own, () => 1)
    .use('/a', await shop('integer', 'x-a'))
    .use('/b/:shop', await shop('boolean', 'x-b'))
    .use('/c', await shop('boolean', 'x-b'));
  const document = await exported(router);
  const { schemas, securitySchemes } = document.components;
  expect(Object.keys(schemas).sort().join(' ')).toBe(
    'Cat Cat_2 Cat_3 Error InvalidRequest Lives Lives_2 Pet Pet_2',
  );
  expect(schemas.Pet.discriminator).toEqual({ propertyName: 'kind' });
  expect(schemas.Pet_2.discriminator.mapping).toEqual({ Cat: ref('Cat_2').$ref });
  expect(document.paths['/c/pets/{id}'].put.security).toEqual([{ key_2: [] }]);
  expect(securitySchemes.key_2.name).toBe('x-b');
  expect(document.tags.map(({ name }) => name)).toEqual(['pets', 'integer', 'boolean']);

  const again = await reload(document);
  const headers = { 'content-type': 'application/json' };
  const put = async (path, lives) =>
    (await respond(again, { method: 'PUT', path, headers, body: { kind: 'Cat', lives } })).status;
  expect([await put('/a/pets/1', 9), await put('/a/pets/1', true)]).toEqual([200, 400]);
  expect([await put('/b/x/pets/true', 9), await put('/b/x/pets/true', true)]).toEqual([400, 200]);
});

test('a discriminator still finds the schemas that extend it after they are renamed', async () => {
  const load = (type) => {
    const schemas = {
      Pet: { type: 'object', discriminator: { propertyName: 'kind' } },
      Cat: { allOf: [ref('Pet'), { properties: { lives: { type } } }] },
    };
    const paths = { '/': { post: { requestBody: json(ref('Pet')) } } };
    return fromOpenAPI({ apiDoc: { openapi: '3.1.0', paths, components: { schemas } } });
  };
  const router = new RouteManager()
    .use('/a', await load('integer'))
    .use('/b', await load('string'));
  const { schemas } = (await exported(router)).components;
  expect(schemas.Pet_2.discriminator.mapping).toEqual({ Cat: ref('Cat_2').$ref });
});

test('steps and meta around a loaded route add to its operation', async () => {
  const guard = validate({ headers: { 'x-tenant': z.string() } });
  const router = new RouteManager().use(guard, await shop('integer', 'x-key'));
  const { parameters } = (await exported(router)).paths['/pets/{id}'].put;
  expect(parameters[1]).toMatchObject({ name: 'x-tenant', required: true });
});

test('the Swagger 2.0 pet store exports as valid 3.1', async () => {
  const folder = join(import.meta.dirname, '../../examples/petstore');
  const router = await fromOpenAPI({
    apiDoc: join(folder, 'api'),
    controllerDir: join(folder, 'controllers'),
    security: false,
  });
  expect(operationsOf(await exported(router))).toEqual(
    expect.arrayContaining(['get /api/pets', 'post /api/pets']),
  );
});

const ZodNode = z.strictObject({
  name: z.string().min(2),
  get sub() {
    return ZodNode.optional();
  },
});
const ValibotNode = v.strictObject({
  name: v.pipe(v.string(), v.minLength(2)),
  sub: v.optional(v.lazy(() => ValibotNode)),
});

test.each([
  [
    'Zod',
    {
      params: { id: z.coerce.number().int().min(1).optional() },
      query: z.object({ sort: z.enum(['up', 'down']), tag: z.array(z.string().min(2)).optional() }),
      headers: { 'X-Shop': z.string().min(2) },
      body: ZodNode.optional(),
    },
  ],
  [
    'Joi',
    {
      params: Joi.object({ id: Joi.number().integer().min(1) }),
      query: {
        sort: Joi.valid('up', 'down').required(),
        tag: Joi.array().items(Joi.string().min(2)),
      },
      headers: Joi.object({ 'X-Shop': Joi.string().min(2).required() }),
      body: Joi.object({ name: Joi.string().min(2).required(), sub: Joi.link('#node') }).id('node'),
    },
  ],
  [
    'Valibot',
    {
      params: { id: toStandardJsonSchema(v.optional(v.pipe(v.string(), v.regex(/^[1-9]\d*$/)))) },
      query: toStandardJsonSchema(
        v.object({
          sort: v.picklist(['up', 'down']),
          tag: v.optional(v.array(v.pipe(v.string(), v.minLength(2)))),
        }),
      ),
      headers: { 'X-Shop': toStandardJsonSchema(v.pipe(v.string(), v.minLength(2))) },
      body: toStandardJsonSchema(ValibotNode),
    },
  ],
])(
  'a %s router, exported and loaded again, accepts and refuses the same calls',
  async (_name, options) => {
    const pets = new RouteManager().POST('/pets{/:id}', validate(options), () => 'ok');
    const router = new RouteManager().use('/shops/:shop', pets);
    const again = await reload(await exported(router));

    const mostly = (good, bad) =>
      fc.oneof({ arbitrary: fc.constantFrom(...good), weight: 5 }, fc.constantFrom(...bad));
    const calls = fc.record({
      id: mostly(['', '/7'], ['/0', '/1.5', '/x', '/7/8']),
      sort: mostly(['sort=up', 'sort=down&other=1'], ['', 'sort=left']),
      tag: mostly(['', '&tag=red', '&tag=red&tag=tan'], ['&tag=r', '&tag=red&tag=t']),
      headers: mostly([{ 'x-shop': 'north' }], [{}, { 'x-shop': 'n' }]),
      body: mostly(
        [{ name: 'Rex' }, { name: 'Rex', sub: { name: 'Tom' } }],
        [
          undefined,
          {},
          [],
          { name: 7 },
          { name: 'Rex', x: 1 },
          { name: 'Rex', sub: { name: 'T' } },
        ],
      ),
    });
    const statuses = new Set();
    for (const { id, sort, tag, headers, body } of fc.sample(calls, { seed: 7, numRuns: 400 })) {
      const type = body && { 'content-type': 'application/json' };
      const path = `/shops/a/pets${id}?${sort}${tag}`;
      const call = { method: 'POST', path, headers: { ...headers, ...type }, body };
      const outcome = async (target) => {
        const { status, body } = await respond(target, call);
        return [status, new Set(body.details?.map((problem) => problem.in))];
      };
      const expected = await outcome(router);
      expect(await outcome(again), JSON.stringify(call)).toEqual(expected);
      statuses.add(expected[0]);
    }
    expect(statuses).toEqual(new Set([200, 400, 404]));
  },
);

test.each([{ swagger: '2.0' }, { openapi: '3.0.3' }])(
  'a field that is left empty in %o is left out of the meta and the export',
  async (version) => {
    const responses = { 200: { description: 'OK' } };
    const fields = ['operationId', 'summary', 'description', 'tags', 'deprecated', 'externalDocs'];
    const empty = Object.fromEntries(fields.map((field) => [field, null]));
    const paths = {
      '/a': { get: { ...empty, responses }, put: { ...empty, responses, 'x-note': null } },
      '/b': { summary: null, description: null, get: { deprecated: false, responses } },
    };
    const router = await fromOpenAPI({ apiDoc: { ...version, paths } });
    expect(router.routes.map(({ meta }) => meta)).toEqual([{}, {}, { deprecated: false }]);
    expect((await exported(router)).paths).toEqual({
      '/a': { get: { responses }, put: { responses, 'x-note': null } },
      '/b': { get: { deprecated: false, responses } },
    });
  },
);
