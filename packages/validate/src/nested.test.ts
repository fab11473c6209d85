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
