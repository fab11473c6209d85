import { toStandardJsonSchema } from '@valibot/to-json-schema';
import Joi from 'joi';
import RouteManager, { Tap } from 'one-track';
import validate from 'one-track-validate';
import * as v from 'valibot';
import { expect, test, vi } from 'vitest';
import { z } from 'zod';
import { exported } from './support.js';

const ref = (name) => ({ $ref: `#/components/schemas/${name}` });

async function describedBy(...steps) {
  const made = steps.map((step) => (typeof step === 'function' ? step : validate(step)));
  const document = await exported(new RouteManager().POST('/', ...made, () => 'ok'));
  const operation = document.paths['/'].post;
  const required = operation.parameters?.filter((one) => one.required).map(({ name }) => name);
  const body = operation.requestBody?.content['application/json']?.schema;
  return { operation, required, body, schemas: document.components?.schemas };
}

test.each([
  ['Zod', { a: z.string(), b: z.string().optional(), c: z.string().default('c') }, z.object],
  [
    'Joi',
    { a: Joi.string().required(), b: Joi.string(), c: Joi.string().default('c') },
    (fields) => Joi.object(fields),
  ],
  [
    'Valibot',
    { a: v.string(), b: v.optional(v.string()), c: v.optional(v.string(), 'c') },
    v.object,
  ],
])('required survives from %s', async (_name, fields, object) => {
  for (const schema of [fields, object(fields)]) {
    const { operation, required, body } = await describedBy({
      query: schema,
      headers: schema,
      body: schema,
    });
    expect(operation.parameters).toHaveLength(6);
    expect([required, body.required, operation.requestBody.required]).toEqual([
      ['a', 'a'],
      ['a'],
      true,
    ]);
  }
});

test.each([
  [z.object({ a: z.string() }).optional(), false],
  [z.object({ a: z.string().optional() }), true],
  [{ a: z.string().optional() }, false],
  [Joi.object({ a: Joi.string() }), false],
  [Joi.object({ a: Joi.string() }).required(), true],
  [Joi.object({ a: Joi.string().required() }).optional(), false],
  [toStandardJsonSchema(v.optional(v.object({ a: v.string() }))), false],
  [v.optionalAsync(v.objectAsync({})), false],
  [v.objectAsync({}), true],
  [Joi.array(), true],
])('whether a body is required: %#', async (body, expected) => {
  expect((await describedBy({ body })).operation.requestBody.required).toBe(expected);
});

test('null stays among the choices of a Joi schema', async () => {
  const { body } = await describedBy({ body: { a: Joi.string().valid('a', null) } });
  expect(body.properties.a.enum).toEqual(['a', null]);
});

test('exporting runs no Zod refinement', async () => {
  const lookUp = vi.fn(async () => true);
  const query = { a: z.string().refine(lookUp), b: z.string().optional().refine(lookUp) };
  expect((await describedBy({ query })).required).toEqual(['a']);
  expect(lookUp).not.toHaveBeenCalled();
});

test('config decides what is required, what is closed and how a refusal looks', async () => {
  const a = { a: z.string() };
  const config = { alternate: ['query', 'body'], denyUnknown: ['body'], httpErrorCode: 422 };
  const { operation, required, body } = await describedBy({ query: a, body: a, config });
  expect([required, operation.requestBody.required]).toEqual([[], false]);
  expect(body.additionalProperties).toBe(false);
  expect(Object.keys(operation.responses)).toEqual(['422', 'default']);
  const lenient = await describedBy({ query: a, config: { nextOnError: true } });
  expect([lenient.required, Object.keys(lenient.operation.responses)]).toEqual([[], ['default']]);
});

test('two steps about one value must both hold', async () => {
  const { operation } = await describedBy(
    { headers: { 'X-Id': z.string().min(2).describe('Who asks') } },
    { headers: { 'x-id': z.string().max(5).optional() } },
  );
  expect(operation.parameters).toMatchObject([
    {
      name: 'X-Id',
      required: true,
      description: 'Who asks',
      schema: { allOf: [{ minLength: 2 }, { maxLength: 5 }] },
    },
  ]);
});

const Tree = z.object({
  name: z.string(),
  get kids() {
    return z.array(Tree);
  },
});
const ValibotTree = v.object({ name: v.string(), kids: v.array(v.lazy(() => ValibotTree)) });
const joiTree = (link) =>
  Joi.object({ name: Joi.string(), kids: Joi.array().items(Joi.link(link)) });

test.each([
  ['Zod', Tree],
  ['Zod, in a list', z.array(Tree)],
  ['Zod, in a map', { tree: Tree }],
  ['Valibot', toStandardJsonSchema(ValibotTree)],
  ['Joi, by id', joiTree('#node').id('node')],
  ['Joi, by id in a list', Joi.array().items(joiTree('#node').id('node'))],
  ['Joi, to the root', joiTree('/')],
])('a recursive schema is one component: %s', async (_name, body) => {
  const { InvalidRequest: _, ...schemas } = (await describedBy({ body, 200: body })).schemas;
  const [name, ...others] = Object.keys(schemas);
  expect([schemas[name].properties.kids.items, others]).toEqual([ref(name), []]);
});

test('named schemas are shared, and a clash gets a new name', async () => {
  const Pet = z.object({ name: z.string() }).meta({ id: 'shop/Pet' });
  const other = Joi.object({ a: Joi.link('#shop_Pet') }).shared(Joi.number().id('shop_Pet'));
  const { operation, body, schemas } = await describedBy({
    body: Pet,
    200: z.array(Pet),
    201: other,
    query: Pet,
  });
  const answer = (status) => operation.responses[status].content['application/json'].schema;
  expect([body, answer(200).items]).toEqual([ref('shop_Pet'), ref('shop_Pet')]);
  expect([answer(201).properties.a, schemas.shop_Pet_2]).toEqual([
    ref('shop_Pet_2'),
    { type: 'number' },
  ]);
  expect(operation.parameters).toMatchObject([{ name: 'name', required: true }]);
});

test('what JSON Schema cannot say allows anything, and the rest is kept', async () => {
  const { body } = await describedBy({
    body: { at: z.coerce.date(), raw: v.string(), n: z.int32() },
  });
  expect(body.properties).toMatchObject({
    at: {},
    raw: { $comment: 'This valibot schema offers no Standard JSON Schema' },
    n: { type: 'integer' },
  });
});

test('a query that is a union is one parameter of many keys', async () => {
  const query = z.union([z.object({ a: z.string() }), z.object({ b: z.string() })]);
  expect((await describedBy({ query })).operation.parameters).toMatchObject([
    { in: 'query', schema: { type: 'object', anyOf: [{ required: ['a'] }, { required: ['b'] }] } },
  ]);
});

test('media types follow the schemas', async () => {
  const { operation } = await describedBy({
    body: { photos: z.array(z.file()) },
    200: z.string(),
    201: z.file().mime('image/png'),
    204: z.undefined(),
    400: { why: z.string() },
  });
  const types = ({ content = {} }) => Object.keys(content).join();
  expect([operation.requestBody, ...Object.values(operation.responses)].map(types)).toEqual([
    'multipart/form-data',
    'text/plain',
    'image/png',
    '',
    'application/json',
  ]);
  expect(operation.responses[400].content['application/json'].schema.required).toEqual(['why']);
});

test('any step can describe itself, also in plain JSON Schema', async () => {
  const list = { properties: { next: { $ref: '#' }, lost: { $ref: 'other.json' } }, title: 'List' };
  const description = {
    body: list,
    responses: { 401: 'No key', '5XX': { description: 'Ours', schema: {} } },
  };
  const { operation, schemas } = await describedBy(
    Object.assign(
      Tap(() => {}),
      { description },
    ),
  );
  expect(schemas.List.properties).toEqual({ next: ref('List'), lost: {} });
  expect(operation.responses).toMatchObject({
    401: { description: 'No key' },
    '5XX': { description: 'Ours' },
  });
});

test('a use step describes the routes that it always guards', async () => {
  const router = new RouteManager()
    .use('/admin', validate({ headers: { 'x-key': z.string() } }))
    .GET('/admin/a', () => 1)
    .GET('/b', () => 2);
  const { paths } = await exported(router);
  expect(paths['/admin/a'].get.parameters).toMatchObject([{ name: 'x-key' }]);
  expect(paths['/b'].get.parameters).toBeUndefined();
});
