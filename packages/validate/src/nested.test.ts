import { toStandardJsonSchema } from '@valibot/to-json-schema';
import Joi from 'joi';
import RouteManager, { respond } from 'one-track';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import validate from './index.js';

async function send(options, querystring, more?) {
  let seen: unknown;
  const router = new RouteManager().POST('/', validate(options), (_params, _headers, body, ctx) => {
    seen = options.body ? body : ctx.query;
  });
  const { status, body } = await respond(router, {
    method: 'POST',
    path: `/?${querystring}`,
    ...more,
  });
  return status === 204 ? seen : body.details.map(({ path, message }) => `${path} ${message}`);
}

const number = v.pipe(v.string(), v.toNumber());
const valibot = v.object({
  min: number,
  tags: v.optional(v.array(v.string())),
  or: v.optional(v.array(v.object({ n: number }))),
});

describe.for([
  [
    'Zod',
    z.object({
      min: z.coerce.number(),
      tags: z.array(z.string()).optional(),
      or: z.array(z.object({ n: z.coerce.number() })).optional(),
    }),
  ],
  [
    'Joi',
    Joi.object({
      min: Joi.number().required(),
      tags: Joi.array().items(Joi.string()),
      or: Joi.array().items(Joi.object({ n: Joi.number() })),
    }),
  ],
  ['Valibot', valibot],
  ['Valibot with JSON Schema', toStandardJsonSchema(valibot)],
])('a nested query for %s', ([, where]) => {
  test.for([
    ['where[min]=1', { min: 1 }],
    ['where%5Bmin%5D=1&where[tags]=a', { min: 1, tags: ['a'] }],
    ['where[min]=1&where[tags][]=a&where[tags][]=b', { min: 1, tags: ['a', 'b'] }],
    ['where[min]=1&where[or][1][n]=3&where[or][0][n]=2', { min: 1, or: [{ n: 2 }, { n: 3 }] }],
  ])('reads %s', async ([querystring, value]) => {
    const options = { query: { where }, config: { denyUnknown: ['query'] } };
    expect(await send(options, querystring)).toEqual({ where: value });
  });

  test('points at the field that fails', async () => {
    expect(await send({ query: { where } }, 'where[min]=a')).toEqual([
      expect.stringMatching(/^\/where\/min /),
    ]);
  });
});

test('a key with brackets stays as it is if it is declared so, or if its name is not', async () => {
  const query = z.looseObject({ 'a[b]': z.string(), a: z.object({ c: z.string() }) });
  expect(await send({ query }, 'a[b]=1&a[c]=2&d[e]=3')).toEqual({
    'a[b]': '1',
    a: { c: '2' },
    'd[e]': '3',
  });
});

test('a recursive schema is followed, up to the limits', async () => {
  const Filter = z.object({
    get and() {
      return z.array(Filter).optional();
    },
    is: z.string().optional(),
  });
  const options = { query: { f: Filter } };
  expect(await send(options, 'f[and][0][and][0][is]=a')).toEqual({
    f: { and: [{ and: [{ is: 'a' }] }] },
  });
  expect(await send(options, `f${'[and][0]'.repeat(5000)}=a`)).toEqual([
    '/f must not be nested more than 100 levels deep',
  ]);
  const many = Array.from({ length: 10_001 }, (_, n) => `f[and][${n}][is]=a`).join('&');
  expect(await send(options, many)).toEqual(['/f must not have more than 10000 fields']);
});

test.for([
  ['Zod', z.record(z.string(), z.any())],
  ['Joi', Joi.object().unknown()],
  ['Valibot', v.looseObject({})],
])('__proto__ changes no prototype with %s', async ([, where]) => {
  const querystring = 'where[__proto__][admin]=1&where[constructor][prototype][admin]=1';
  const query = await send({ query: { where } }, querystring);
  expect([query.where.admin, {}.admin]).toEqual([undefined, undefined]);
});

test('__proto__ reaches the schema as a plain key', async () => {
  const where = z.preprocess((value) => ({ keys: Object.keys(value) }), z.looseObject({}));
  expect(await send({ query: { where } }, 'where[__proto__][a]=1')).toEqual({
    where: { keys: ['__proto__'] },
  });
});

describe('an object in a form', () => {
  const headers = { 'content-type': 'multipart/form-data; boundary=a' };
  const To = z.object({ zip: z.coerce.number() });

  test.for([
    [To, { 'to[zip]': '5' }, { zip: 5 }],
    [To, { to: '{"zip":5}' }, { zip: 5 }],
    [z.array(To), { to: '{"zip":5}' }, [{ zip: 5 }]],
    [z.array(To), { to: '[{"zip":5}]' }, [{ zip: 5 }]],
    [z.preprocess((text) => JSON.parse(text), To), { to: '{"zip":5}' }, { zip: 5 }],
  ])('comes in brackets or as JSON (%#)', async ([to, body, value]) => {
    expect(await send({ body: { to } }, '', { headers, body })).toEqual({ to: value });
  });

  test('is rejected if it is not JSON, or too deep', async () => {
    const post = (to) => send({ body: { to: To } }, '', { headers, body: { to } });
    expect(await post('{')).toEqual([expect.stringContaining('expected object')]);
    expect(await post('['.repeat(5000) + ']'.repeat(5000))).toEqual([
      '/to must not be nested more than 100 levels deep',
    ]);
  });
});

const tag = z.array(z.string());

test.for([
  ['a nullable object', z.object({ tag }).nullable()],
  ['a record', z.record(z.string(), tag)],
  ['a union', z.union([z.object({ id: z.string() }), z.object({ tag })])],
  ['an intersection', z.object({}).and(z.object({ tag }))],
  [
    'a Valibot union',
    v.union([v.object({ id: v.string() }), v.object({ tag: v.array(v.string()) })]),
  ],
])('one item is an array in %s', async ([, query]) => {
  expect(await send({ query }, 'tag=a')).toEqual({ tag: ['a'] });
});

test.for(['t[0]=a&t[]=b', 't[]=a&t[0]=b', 't=a&t[5]=b'])('%s is one array', async (querystring) => {
  expect(await send({ query: { t: tag } }, querystring)).toEqual({ t: ['a', 'b'] });
});

test.for([
  ['a number', z.number(), '-1.5', -1.5],
  ['a boolean', z.boolean(), 'false', false],
  ['a coerced boolean', z.coerce.boolean(), 'false', false],
  ['a nullable number', z.number().nullable(), '', null],
  ['numeric choices', z.literal([1, 2]), '2', 2],
  ['a word or a number', z.literal('auto').or(z.number()), '5', 5],
  ['an array of numbers', z.array(z.int()), '5', [5]],
  ['a number with a fallback', z.number().catch(1), '5', 5],
])('a string is converted for %s', async ([, a, text, value]) => {
  expect(await send({ query: { a } }, `a=${text}`)).toEqual({ a: value });
});

test.for([
  ['takes strings too', z.union([z.number(), z.string()]), 'a=5', '5'],
  ['takes anything', z.union([z.number(), z.any()]), 'a=5', '5'],
  ['preprocesses', z.preprocess((text) => text === 'true', z.boolean()), 'a=true', true],
  [
    'preprocesses an object',
    z.preprocess(({ on }) => ({ on: on === 'true' }), z.object({ on: z.boolean() })),
    'a[on]=true',
    { on: true },
  ],
  ['coerces', z.coerce.number().nullable(), 'a=', 0],
  [
    'coerces a date',
    z.union([z.coerce.date(), z.array(z.coerce.date())]),
    'a=1970-01-01',
    new Date(0),
  ],
  ['is of Joi', Joi.number().allow(null).empty('').default(3), 'a=', 3],
])('a schema that %s gets the string', async ([, a, querystring, value]) => {
  expect(await send({ query: { a } }, querystring)).toEqual({ a: value });
});

test('params and headers are converted too, and JSON is not', async () => {
  const n = { n: z.number() };
  const router = new RouteManager().POST(
    '/:n',
    validate({ params: n, headers: n, body: n }),
    (params, headers) => [params.n, headers.n],
  );
  const post = (body) => respond(router, { method: 'POST', path: '/1', headers: { n: '2' }, body });
  expect((await post({ n: 3 })).body).toEqual([1, 2]);
  expect((await post({ n: '3' })).status).toBe(400);
});

test('a schema that never stops making schemas is still read', async () => {
  const tree = () => z.object({ n: z.number(), kid: z.lazy(() => tree()).optional() });
  expect(await send({ query: tree() }, 'n=1&kid[n]=2')).toEqual({ n: 1, kid: { n: 2 } });
});

describe('denyUnknown', () => {
  const User = z.object({ name: z.string() });
  const user = { name: 'a', hash: 'h' };
  const post = (body, sent) =>
    send({ body, config: { denyUnknown: ['body'] } }, '', { body: sent });

  test.for([
    [{ user: User }, { user }, '/user/hash'],
    [z.array(User), [user], '/0/hash'],
    [{ by: z.record(z.string(), User.nullable()) }, { by: { a: user } }, '/by/a/hash'],
    [z.union([z.object({ id: z.number() }), User]), user, '/hash'],
    [{ user: z.strictObject(User.shape) }, { user }, '/user/hash'],
    [z.looseObject(User.shape), user, '/hash'],
  ])('reports a key at any depth, once (%#)', async ([body, sent, path]) => {
    expect(await post(body, sent)).toEqual([`${path} is not allowed`]);
  });

  test.for([
    z.looseObject(User.shape),
    Joi.object({ name: Joi.string() }).unknown(),
    z.preprocess(({ hash }) => ({ name: hash }), User),
    z.any(),
    z.record(z.string(), z.string()),
    User.or(z.any()),
  ])('leaves a nested value that takes any key (%#)', async (schema) => {
    expect(await post({ user: schema }, { user })).toHaveProperty('user.name');
  });

  test('keeps a nested field of a response from leaking', async () => {
    const step = validate({ 200: { user: User }, config: { denyUnknown: [200] } });
    const router = new RouteManager().GET('/', step, () => ({ user }));
    const { status } = await respond(router, { method: 'GET', path: '/' }, { onError() {} });
    expect(status).toBe(500);
  });
});
