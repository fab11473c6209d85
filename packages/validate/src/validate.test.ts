import { Readable } from 'node:stream';
import Joi from 'joi';
import RouteManager, { Around, Provide, Reply, RouteError, respond } from 'one-track';
import * as v from 'valibot';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import validate from './index.js';

const JSON_TYPE = { 'content-type': 'application/json' };
const isFree = async (name) => name !== 'taken';

const LIBRARIES = {
  Joi: {
    text: Joi.string().required(),
    number: Joi.number().required(),
    count: Joi.number().default(1),
    optional: Joi.string(),
    list: Joi.array().items(Joi.string()),
    object: (fields) => Joi.object(fields),
    maybe: (schema) => schema.optional(),
    free: Joi.string().external(async (name, { message }) =>
      (await isFree(name)) ? name : message({ external: 'in use' }),
    ),
  },
  Zod: {
    text: z.string(),
    number: z.coerce.number(),
    count: z.coerce.number().default(1),
    optional: z.string().optional(),
    list: z.array(z.string()).optional(),
    object: (fields) => z.object(fields),
    maybe: (schema) => schema.optional(),
    free: z.string().refine(isFree, 'in use'),
  },
  Valibot: {
    text: v.string(),
    number: v.pipe(v.string(), v.toNumber()),
    count: v.optional(v.pipe(v.string(), v.toNumber()), '1'),
    optional: v.optional(v.string()),
    list: v.optional(v.array(v.string())),
    object: (fields) =>
      Object.values(fields).some((field) => field.async) ? v.objectAsync(fields) : v.object(fields),
    maybe: (schema) => v.optional(schema),
    free: v.pipeAsync(v.string(), v.checkAsync(isFree, 'in use')),
  },
};

const echo = (params, headers, body, ctx) => ({ params, headers, body, query: ctx.query });

/** One call to a route at `/:shop/:id`, with the errors behind any 5xx. */
async function call(options, { path = '/a/7', ...rest } = {}, handler = echo) {
  const errors = [];
  const router = new RouteManager().ALL('/:shop/:id', validate(options), handler);
  const answer = await respond(
    router,
    { method: 'POST', path, ...rest },
    { onError: (error) => errors.push(error) },
  );
  const places = answer.body?.details?.map?.((problem) => `${problem.in} ${problem.path}`);
  return { ...answer, errors, places };
}

describe.each(Object.entries(LIBRARIES))('%s', (_name, s) => {
  describe.each([
    ['a map', (fields) => fields],
    ['an object schema', s.object],
  ])('as %s', (_form, of) => {
    const all = {
      params: of({ id: s.number }),
      query: of({ page: s.count, tag: s.list }),
      headers: of({ 'X-Shop-Id': s.number }),
      body: of({ name: s.text, sub: s.object({ 'a/b~': s.text }) }),
    };

    test('hands on converted values, with undeclared params and headers', async () => {
      const body = { name: 'Rex', sub: { 'a/b~': 'x' } };
      const headers = { ...JSON_TYPE, 'x-SHOP-id': '3' };
      expect((await call(all, { path: '/a/7?tag=red', headers, body })).body).toEqual({
        params: { shop: 'a', id: 7 },
        headers: { ...JSON_TYPE, 'x-shop-id': 3 },
        query: { page: 1, tag: ['red'] },
        body,
      });
    });

    test('reports all problems together, and does not run the handler', async () => {
      const handler = vi.fn();
      const request = { path: '/a/x?page=y', body: { name: 1, sub: {} } };
      const { status, body, places } = await call(all, request, handler);
      expect([status, body.message]).toEqual([400, 'Invalid request']);
      expect(places).toEqual([
        'params /id',
        'query /page',
        'headers /x-shop-id',
        'body /name',
        'body /sub/a~1b~0',
      ]);
      expect(body.details[0]).toEqual({ in: 'params', path: '/id', message: expect.any(String) });
      expect(handler).not.toHaveBeenCalled();
    });

    test('awaits an asynchronous schema', async () => {
      const options = { body: of({ name: s.free }) };
      expect((await call(options, { body: { name: 'new' } })).body.body).toEqual({ name: 'new' });
      expect((await call(options, { body: { name: 'taken' } })).body.details).toEqual([
        { in: 'body', path: '/name', message: 'in use' },
      ]);
    });

    test.for([undefined, {}, null, 'text', 3, [], new Uint8Array(1)])(
      'refuses the body %j where a field is required',
      async (body) => {
        expect((await call({ body: of({ name: s.text }) }, { body })).status).toBe(400);
      },
    );

    test('denyUnknown refuses undeclared keys', async () => {
      const options = {
        query: of({ page: s.count }),
        headers: of({ 'X-A': s.text }),
        config: { denyUnknown: ['query', 'headers'] },
      };
      const wrong = await call(options, { path: '/a/7?x=1', headers: { 'x-a': '1', 'x-b': '2' } });
      expect(wrong.places).toEqual(['query /x', 'headers /x-b']);
      expect((await call(options, { headers: { 'x-a': '1' } })).status).toBe(200);
    });

    test('a lone value is a list of one in a form, but not in JSON', async () => {
      const options = { body: of({ tag: s.list }) };
      const headers = { 'content-type': 'application/x-www-form-urlencoded' };
      const body = { tag: 'red' };
      expect((await call(options, { headers, body })).body.body).toEqual({ tag: ['red'] });
      expect((await call(options, { headers: JSON_TYPE, body })).places).toEqual(['body /tag']);
    });

    test('checks the answer of its status alone', async () => {
      const options = { 200: of({ name: s.text }) };
      expect((await call(options, {}, () => ({ name: 'Rex' }))).body).toEqual({ name: 'Rex' });
      expect((await call(options, {}, () => new Reply({}, { status: 201 }))).status).toBe(201);
      const { body, errors } = await call(options, {}, () => ({ secret: 1 }));
      expect(body).toEqual({ code: 500, message: 'Internal Server Error' });
      expect(errors[0].message).toMatch(/^The 200 answer fails its schema:\n {2}\/name: /);
    });
  });

  test('a map keeps undeclared keys, and adds none for an absent field', async () => {
    const options = { query: { q: s.optional }, body: { name: s.optional } };
    const { body } = await call(options, { path: '/a/7?x=1', body: { y: 2 } });
    expect([{ ...body.query }, body.body]).toStrictEqual([{ x: '1' }, { y: 2 }]);
  });

  test('an empty object is no body, unless it has a content type', async () => {
    const options = { body: s.maybe(s.object({ name: s.text })) };
    const absent = await call(options, { body: {} });
    expect([absent.status, absent.body.body]).toEqual([200, undefined]);
    expect((await call(options, { body: {}, headers: JSON_TYPE })).places).toEqual(['body /name']);
  });

  test('lists at most 100 problems, also of a very long list', async () => {
    const options = { params: { id: s.number }, body: { tags: s.list } };
    const body = { tags: Array(200_000).fill(0) };
    const { status, places } = await call(options, { path: '/a/x', body });
    expect([status, places[0], places[1]]).toEqual([400, 'params /id', 'body /tags/0']);
    expect(places.length).toBeLessThanOrEqual(100);
    const short = await call(options, { path: '/a/x', body: { tags: Array(150).fill(0) } });
    expect(short.places).toHaveLength(100);
  });

  test('__proto__ in a call never becomes a prototype', async () => {
    const body = JSON.parse('{"__proto__":{"admin":true},"name":"a"}');
    const { body: seen } = await call({ body: { name: s.text } }, { body });
    expect([seen.body.name, seen.body.admin]).toEqual(['a', undefined]);
  });
});

describe('schemas', () => {
  test('one map may mix libraries, and a field may be named like an inherited member', async () => {
    const body = { a: Joi.number(), b: v.string(), constructor: z.string().optional() };
    expect((await call({ body }, { body: { a: '1', b: 'x' } })).body.body).toEqual({
      a: 1,
      b: 'x',
    });
  });

  test('Joi fields of a map can refer to each other', async () => {
    const body = { password: Joi.string(), again: Joi.valid(Joi.ref('password')) };
    expect((await call({ body }, { body: { password: 'a', again: 'a' } })).status).toBe(200);
    expect((await call({ body }, { body: { password: 'a', again: 'b' } })).body.details).toEqual([
      { in: 'body', path: '/again', message: '"again" must be [ref:password]' },
    ]);
  });

  test.each([
    [Joi.array(), 400],
    [Joi.alternatives(Joi.object(), Joi.string()), 400],
    [Joi.array().optional(), 200],
    [Joi.array().default([]), 200],
    [Joi.any(), 200],
    [{ sub: Joi.object({ a: Joi.required() }), other: z.string().optional() }, 200],
  ])('no body gets past Joi only where it says so: %#', async (body, status) => {
    expect((await call({ body })).status).toBe(status);
  });

  test.each([z.strictObject({}), Joi.object({}).unknown(false)])(
    'a strict schema refuses undeclared headers: %#',
    async (headers) => {
      expect((await call({ headers }, { headers: { a: '1' } })).status).toBe(400);
    },
  );

  test('a named schema tells its lists too', async () => {
    const query = z.object({ tag: z.array(z.string()) }).meta({ id: 'pets/Filter' });
    expect((await call({ query }, { path: '/a/7?tag=red' })).body.query).toEqual({ tag: ['red'] });
  });

  test('a Zod refinement runs once, and its failure is a 500', async () => {
    const lookUp = vi.fn(async () => Promise.reject(new Error('no database')));
    const { status, errors } = await call({ body: z.string().refine(lookUp) }, { body: 'a' });
    expect([status, errors[0].message]).toEqual([500, 'no database']);
    expect(lookUp).toHaveBeenCalledOnce();
  });

  test('a body may be nested 100 levels deep, and no more', async () => {
    const list = z.lazy(() => z.array(list));
    const nested = (depth) => ({ body: JSON.parse('['.repeat(depth) + ']'.repeat(depth)) });
    expect((await call({ body: list }, nested(100))).status).toBe(200);
    for (const depth of [101, 50_000]) {
      expect((await call({ body: list }, nested(depth))).body.details).toEqual([
        { in: 'body', path: '', message: 'must not be nested more than 100 levels deep' },
      ]);
    }
  });
});

describe('config', () => {
  const name = { name: z.string() };

  test('httpErrorCode changes the status', async () => {
    expect((await call({ body: name, config: { httpErrorCode: 422 } })).body.code).toBe(422);
  });

  test('nextOnError goes on, with what failed as it came', async () => {
    const options = {
      params: { id: z.coerce.number() },
      body: name,
      config: { nextOnError: true },
    };
    const handler = (params, _headers, body, { state }) => [
      params.id,
      body,
      state.routeValidationError?.details.length,
    ];
    expect((await call(options, { body: { name: 1 } }, handler)).body).toEqual([7, { name: 1 }, 1]);
    expect((await call(options, { body: { name: 'a' } }, handler)).body[2]).toBeUndefined();
  });

  test('alternate passes if either part does, and drops the other', async () => {
    const options = {
      params: { id: z.coerce.number() },
      query: name,
      body: name,
      config: { alternate: ['body', 'query'] },
    };
    const byQuery = await call(options, { path: '/a/7?name=a', body: { name: 1 } });
    expect([byQuery.body.query, byQuery.body.body]).toEqual([{ name: 'a' }, undefined]);
    const byBody = await call(options, { path: '/a/7?name=a&name=b', body: { name: 'c' } });
    expect([byBody.body.query, byBody.body.body]).toEqual([{}, { name: 'c' }]);
    expect((await call(options)).places).toEqual(['query /name', 'body /name']);
    expect((await call(options, { path: '/a/x?name=a' })).places).toEqual(['params /id']);
  });

  test('alternate drops only the declared headers', async () => {
    const config = { alternate: ['headers', 'query'] };
    const options = { headers: { 'X-Key': z.uuid() }, query: name, config };
    const { body } = await call(options, {
      path: '/a/7?name=a',
      headers: { 'x-key': 'x', a: 'b' },
    });
    expect(body.headers).toEqual({ a: 'b' });
  });

  test.each([
    [z.object(name), 'Name the part'],
    [undefined, 'Name the part'],
    [{ qeury: name }, 'Unknown key "qeury"'],
    [{ 99: name }, 'Unknown key "99"'],
    [{ body: 'string' }, 'body must be a map of fields or a Standard Schema'],
    [{ 200: { sub: name } }, '200.sub must be a Standard Schema'],
    [{ config: { strict: true } }, 'Unknown option config.strict'],
    [{ config: [] }, 'config must be an object'],
    [{ config: { httpErrorCode: 200 } }, 'config.httpErrorCode'],
    [{ config: { nextOnError: 'yes' } }, 'config.nextOnError'],
    [{ body: name, config: { denyUnknown: 'body' } }, 'config.denyUnknown must be a list'],
    [{ body: name, config: { denyUnknown: ['query'] } }, 'names "query", for which there is no'],
    [{ body: z.string(), config: { denyUnknown: ['body'] } }, 'names its keys'],
    [{ body: name, config: { alternate: ['body'] } }, 'two parts or more'],
  ])('wrong options throw at once: %#', (options, message) => {
    expect(() => validate(options)).toThrow(message);
  });
});

describe('answers', () => {
  test('are checked as they will be sent, and sent unchanged', async () => {
    const user = { toJSON: () => ({ at: new Date(0), extra: 1 }) };
    const { status, body } = await call(
      { 200: z.object({ at: z.iso.datetime() }) },
      {},
      () => user,
    );
    expect(status).toBe(200);
    expect(body).toBe(user);
  });

  test.each([
    ['text', z.literal('{}'), '{}'],
    ['null', z.null(), null],
    ['a list', z.array(z.number()), [1, 2]],
    ['bytes', z.instanceof(Uint8Array), new Uint8Array(2)],
    ['JSON text', { a: z.number() }, new Reply('{"a":1}', { headers: JSON_TYPE })],
    ['JSON bytes', { a: z.number() }, new Reply(Buffer.from('{"a":1}'), { headers: JSON_TYPE })],
  ])('may be %s', async (_kind, schema, result) => {
    expect((await call({ 200: schema }, {}, () => result)).status).toBe(200);
    expect((await call({ 200: schema }, {}, () => true)).status).toBe(500);
  });

  test('to a HEAD are checked like those to a GET', async () => {
    const options = { 200: { a: z.number() } };
    expect((await call(options, { method: 'HEAD' }, () => ({ a: 1 }))).status).toBe(200);
    expect((await call(options, { method: 'HEAD' }, () => ({ a: '1' }))).status).toBe(500);
  });

  test('that were thrown are checked, but not the refusal of the call', async () => {
    const options = { query: { a: z.string() }, 400: z.never(), 404: { details: z.string() } };
    const fail = (details) => () => Promise.reject(new RouteError(404, 'No pet', { details }));
    expect((await call(options, { path: '/a/7?a=1' }, fail('gone'))).status).toBe(404);
    const { status, errors } = await call(options, { path: '/a/7?a=1' }, fail(1));
    expect([status, errors[0].cause.message]).toEqual([500, 'No pet']);
    expect((await call(options)).status).toBe(400);
  });

  test('that fail send no header, and close their stream', async () => {
    const stream = Readable.from(['secret']);
    const reply = new Reply(stream, { headers: { 'set-cookie': 'a=1' } });
    const { status, headers } = await call({ 200: { a: z.number() } }, {}, () => reply);
    expect([status, headers['set-cookie'], stream.destroyed]).toEqual([500, undefined, true]);
  });

  test('may have no undeclared key if denyUnknown names their status', async () => {
    const options = { 200: { a: z.number() }, config: { denyUnknown: [200] } };
    const { errors } = await call(options, {}, () => ({ a: 1, password: 'x' }));
    expect(errors[0].details).toEqual([
      { in: 'body', path: '/password', message: 'is not allowed' },
    ]);
  });
});

describe('in a pipeline', () => {
  const split = { query: { ids: z.string().transform((text) => text.split(',')) } };

  test('works in use(), and as the last step answers nothing', async () => {
    const router = new RouteManager().use(validate(split)).GET('/', echo).GET('/end', validate({}));
    const get = (path) => respond(router, { method: 'GET', path });
    expect((await get('/?ids=1,2')).body.query).toEqual({ ids: ['1', '2'] });
    expect((await get('/end?ids=1')).status).toBe(204);
  });

  test('a retry checks the query as it came', async () => {
    const twice = Around(async (next) => [await next(), await next()]);
    const router = new RouteManager().GET('/', twice, validate(split), (...args) => args[3].query);
    const { body } = await respond(router, { method: 'GET', path: '/?ids=1,2' });
    expect(body).toEqual([{ ids: ['1', '2'] }, { ids: ['1', '2'] }]);
  });

  test('a later transaction rolls back for a response that fails its schema', async () => {
    const committed = [];
    const transaction = Provide.around(async (next, { id }) => {
      const result = await next({});
      committed.push(id);
      return result;
    });
    const checks = validate({ 200: { id: z.literal('1') } });
    const router = new RouteManager().GET('/:id', checks, transaction, (params) => params);
    const get = async (path) =>
      (await respond(router, { method: 'GET', path }, { onError() {} })).status;
    expect([await get('/1'), await get('/2'), committed]).toEqual([200, 500, ['1']]);
  });

  test('find() needs a ctx only for the query', async () => {
    const router = new RouteManager()
      .GET('/:id', validate({ params: { id: z.coerce.number() } }), (params) => params.id)
      .GET('/', validate(split), echo);
    expect(await router.find('GET', '/7')).toBe(7);
    await expect(router.find('GET', '/?ids=1')).rejects.toThrow('validate() needs the ctx');
  });

  test('the step describes itself', () => {
    const pet = z.object({});
    expect(validate({ ...split, 200: pet }).description).toEqual({
      ...split,
      responses: { 200: pet },
    });
  });
});

test.each(Object.entries(LIBRARIES))(
  'a header that is a list of %s is split',
  async (_name, { list }) => {
    const router = new RouteManager().GET(
      '/',
      validate({ headers: { 'X-Tags': list } }),
      (_params, headers) => headers,
    );
    const headers = { 'x-tags': 'a , b', 'x-note': 'c, d' };
    expect((await respond(router, { method: 'GET', path: '/', headers })).body).toEqual({
      'x-tags': ['a', 'b'],
      'x-note': 'c, d',
    });
  },
);

test('a guard that swallowed the arguments is the fault of the route, not of the caller', async () => {
  const router = new RouteManager().GET('/:id', () => {}, validate({ params: { id: z.string() } }));
  await expect(router.find('GET', '/7', {}, undefined, {})).rejects.toThrow('wrap it in Tap()');
});

test('synchronous schemas leave a pipeline synchronous', () => {
  const seen = [];
  const checks = validate({
    params: z.object({ id: z.coerce.number() }),
    body: { n: z.number() },
    200: z.number(),
  });
  new RouteManager()
    .POST('/:id', checks, ({ id }) => seen.push(id))
    .find('POST', '/7', {}, { n: 1 });
  expect(seen).toEqual([7]);
});

test.each([
  ['an array', (inner) => z.array(inner), [1]],
  ['a union', (inner) => z.union([z.string(), inner.optional()]), 1],
  ['a lazy schema', (inner) => z.lazy(() => z.object({ a: inner })), { a: 1 }],
  ['a record', (inner) => z.record(z.string(), inner), { a: 1 }],
  ['a catchall', (inner) => z.object({}).catchall(inner), { a: 1 }],
  ['a pipe', (inner) => z.number().pipe(inner.default(2)), 1],
])('a refinement that returns a promise runs once inside %s', async (_where, wrap, body) => {
  const refine = vi.fn(() => Promise.resolve(true));
  const router = new RouteManager().POST(
    '/',
    validate({ body: wrap(z.number().refine(refine)) }),
    () => 'ran',
  );
  expect(await router.find('POST', '/', {}, body)).toBe('ran');
  expect(refine).toHaveBeenCalledOnce();
});

test('a JSON Response is validated, and can still be sent', async () => {
  const router = new RouteManager().GET(
    '/:id',
    validate({ 200: { id: z.literal('7') } }),
    (params) => Response.json(params),
  );
  expect(await (await router.find('GET', '/7')).json()).toEqual({ id: '7' });
  await expect(router.find('GET', '/8')).rejects.toThrow('fails its schema');
});
