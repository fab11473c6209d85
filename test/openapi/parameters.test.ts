import fc from 'fast-check';
import { Around, RouteManager } from 'one-track';
import { describe, expect, test } from 'vitest';
import { INTEGER, json, listOf, objectOf, ref, STRING, v2, v30, v31 } from './documents.js';
import { callerOf, onKoa, problems, routerOf, serve } from './support.js';

const LIST = listOf(INTEGER);
const POINT = objectOf({ x: INTEGER, y: INTEGER });

/** Sends text as the parameter `id`, and gives what the handler sees, or else the problems. */
async function read(parameter, text, version = v30, more?) {
  const path = parameter.in === 'path' ? '/x/{id}' : '/x';
  const call = await serve(
    version({ [path]: { get: { parameters: [{ name: 'id', ...parameter }] } } }, more),
  );
  const target = { path: `/x/${text}`, query: `/x?${text}` }[parameter.in] ?? '/x';
  const headers = { header: { id: text }, cookie: { cookie: text } }[parameter.in];
  const answer = await call(`GET ${target}`, { headers });
  if (answer.errors.length) throw answer.errors[0];
  if (answer.status !== 200) return problems(answer).join('; ');
  const { params, query, headers: seen, state } = answer.body;
  return { path: params, query, header: seen, cookie: state.cookies }[parameter.in].id;
}

describe('styles', () => {
  test.for([
    ['path', 'simple', false, '5', '3,4', 'x,1,y,2'],
    ['path', 'simple', true, '5', '3,4', 'x=1,y=2'],
    ['path', 'label', false, '.5', '.3,4', '.x,1,y,2'],
    ['path', 'label', false, '.5', '.3.4', '.x.1.y.2'],
    ['path', 'label', true, '.5', '.3.4', '.x=1.y=2'],
    ['path', 'matrix', false, ';id=5', ';id=3,4', ';id=x,1,y,2'],
    ['path', 'matrix', true, ';id=5', ';id=3;id=4', ';x=1;y=2'],
    ['path', undefined, undefined, '5', '3,4', 'x,1,y,2'],
    ['query', 'form', false, 'id=5', 'id=3,4', 'id=x,1,y,2'],
    ['query', 'form', true, 'id=5', 'id=3&id=4', 'x=1&y=2'],
    ['query', undefined, undefined, 'id=5', 'id=3&id=4', 'x=1&y=2'],
    ['query', 'spaceDelimited', false, 'id=5', 'id=3%204', 'id=x+1+y+2'],
    ['query', 'spaceDelimited', true, 'id=5', 'id=3&id=4', 'x=1&y=2'],
    ['query', 'pipeDelimited', undefined, 'id=5', 'id=3|4', 'id=x%7C1|y|2'],
    ['query', 'pipeDelimited', true, 'id=5', 'id=3&id=4', 'x=1&y=2'],
    ['query', 'deepObject', true, 'id=5', 'id[]=3&id[]=4', 'id[x]=1&id%5By%5D=2'],
    ['query', 'deepObject', undefined, 'id=5', 'id[0]=3&id[1]=4', 'id[x]=1&id[y]=2'],
    ['header', 'simple', false, '5', '3, 4', 'x,1,y,2'],
    ['header', 'simple', true, '5', ['3', '4'], 'x=1,y=2'],
    ['cookie', 'form', false, 'a=b; id=5', 'id=3,4', 'id=x%2C1,y,2'],
    ['cookie', 'form', true, 'id="5"', 'id=3; id=4', 'x=1; y=2'],
  ])('%s, %s, explode %s: %s, %s, %s', async ([location, style, explode, one, list, object]) => {
    const parameter = { in: location, style, explode };
    expect(await read({ ...parameter, schema: INTEGER }, one)).toBe(5);
    expect(await read({ ...parameter, schema: LIST }, one)).toEqual([5]);
    expect(await read({ ...parameter, schema: LIST }, list)).toEqual([3, 4]);
    expect(await read({ ...parameter, schema: POINT }, object)).toEqual({ x: 1, y: 2 });
  });

  test.for([
    [undefined, ','],
    ['csv', ','],
    ['ssv', ' '],
    ['tsv', '\t'],
    ['pipes', '|'],
  ])('the collectionFormat %s, in each location', async ([collectionFormat, separator]) => {
    const text = `3${separator}4`;
    const parameter = { ...LIST, collectionFormat };
    expect(await read({ in: 'query', ...parameter }, `id=${encodeURIComponent(text)}`, v2)).toEqual(
      [3, 4],
    );
    expect(await read({ in: 'query', ...parameter }, 'id=3', v2)).toEqual([3]);
    expect(await read({ in: 'path', ...parameter }, encodeURIComponent(text), v2)).toEqual([3, 4]);
    expect(await read({ in: 'header', ...parameter }, text, v2)).toEqual([3, 4]);
  });

  test('multi splits nothing, and inner lists have a format of their own', async () => {
    const multi = { in: 'query', ...listOf(STRING), collectionFormat: 'multi' };
    expect(await read(multi, 'id=a,b&id=c', v2)).toEqual(['a,b', 'c']);
    expect(await read(multi, 'id=red', v2)).toEqual(['red']);
    const nested = { in: 'query', ...listOf(LIST), collectionFormat: 'pipes' };
    expect(await read(nested, 'id=1,2|3', v2)).toEqual([[1, 2], [3]]);
  });

  test('any list of text survives the default style', async () => {
    const parameters = [{ name: 'tag', in: 'query', schema: listOf(STRING) }];
    const call = await serve(v30({ '/x': { get: { parameters } } }));
    const survives = async (tags) => {
      const answer = await call(`GET /x?${new URLSearchParams(tags.map((tag) => ['tag', tag]))}`);
      expect(answer.body.query.tag).toEqual(tags);
    };
    await fc.assert(fc.asyncProperty(fc.array(fc.string(), { minLength: 1 }), survives), {
      seed: 7,
    });
  });

  const deep = (schema) => ({ in: 'query', style: 'deepObject', schema });

  test.for([
    [deep(objectOf({ at: POINT, ids: LIST })), 'id[at][x]=1&id[ids]=2', { at: { x: 1 }, ids: [2] }],
    [deep({ type: 'object', additionalProperties: INTEGER }), 'id[a]=1', { a: 1 }],
    [deep({ anyOf: [POINT, INTEGER] }), 'id=7', 7],
    [deep(objectOf({ x: { default: 9 }, y: INTEGER })), 'id[y]=1', { x: 9, y: 1 }],
    [deep(POINT), 'id[x]=a', 'query/id/x must be integer'],
    [deep(POINT), 'id[x]=1&id[x][y]=2', 'query/id/x must be integer'],
    [
      deep(POINT),
      `id${'[a]'.repeat(5000)}=1`,
      'query/id must not be nested more than 100 levels deep',
    ],
    [{ in: 'query', explode: false, schema: LIST }, 'id=', []],
    [{ in: 'query', explode: false, schema: LIST }, 'id=1,2&id=3', [1, 2, 3]],
    [
      { in: 'query', explode: false, schema: POINT },
      'id=x,1,y',
      'query/id must have a value for each key',
    ],
    [{ in: 'path', style: 'matrix', schema: INTEGER }, '5', 'params/id must begin with ";id="'],
    [{ in: 'path', style: 'label', schema: listOf({ type: 'number' }) }, '.1.5', [1.5]],
    [{ in: 'query', ...json(POINT) }, 'id={"x":1}', { x: 1 }],
    [{ in: 'query', ...json(POINT) }, 'id={"x":"1"}', 'query/id/x must be integer'],
    [{ in: 'cookie', schema: INTEGER }, 'id=5; id=6', 5],
    [{ in: 'header', ...json(POINT) }, '{', 'headers/id must be JSON'],
  ])('%j reads %s', async ([parameter, text, value]) => {
    expect(await read(parameter, text)).toEqual(value);
  });

  const TEXTS = listOf(STRING);

  test.for([
    [{ in: 'query', explode: false }, 'id=a%2Cb,c', ['a,b', 'c']],
    [{ in: 'query', explode: false }, 'id=a%2Cb%2Cc', ['a', 'b', 'c']],
    [{ in: 'query', explode: false }, 'other=a,b,c&%69d=a+%2c,%25&id=d', ['a ,', '%', 'd']],
    [{ in: 'query', style: 'pipeDelimited' }, 'id=a%7Cb|c', ['a|b', 'c']],
    [{ in: 'path' }, 'a%2Cb,c', ['a,b', 'c']],
    [{ in: 'path' }, 'a%2Cb', ['a', 'b']],
    [{ in: 'path', style: 'matrix' }, ';id=a%2Cb,c', ['a,b', 'c']],
    [{ in: 'cookie', explode: false }, 'x=1; id=a%2Cb,c', ['a,b', 'c']],
    [{ in: 'query', explode: false, schema: { type: 'object' } }, 'id=k,a%2Cb', { k: 'a,b' }],
  ])(
    'an encoded separator beside a literal one is data: %j %s',
    async ([parameter, text, value]) => {
      expect(await read({ schema: TEXTS, ...parameter }, text)).toEqual(value);
    },
  );

  test('a nested value has at most 10,000 fields, and a large index costs nothing', async () => {
    const fields = (count) => Array.from({ length: count }, (_, n) => `id[${n}]=1`).join('&');
    expect(await read(deep(LIST), fields(10_000))).toHaveLength(10_000);
    expect(await read(deep(LIST), fields(10_001))).toBe(
      'query/id must not have more than 10000 fields',
    );
    expect(await read(deep(LIST), 'id[4000000000]=2&id[7]=1')).toEqual([1, 2]);
  });

  test('keys such as __proto__ stay keys', async () => {
    const value = await read(
      deep({ type: 'object' }),
      'id[__proto__][admin]=1&id[constructor][prototype][admin]=1',
    );
    expect(Object.keys(value)).toEqual(['__proto__', 'constructor']);
    expect([value.admin, {}.admin]).toEqual([undefined, undefined]);
  });

  test('an open object takes only what no other parameter does', async () => {
    const parameters = [
      { name: 'filter', in: 'query', schema: { type: 'object' } },
      { name: 'page', in: 'query', schema: INTEGER },
      { name: 'at', ...deep(POINT) },
    ];
    const call = await serve(v30({ '/x': { get: { parameters } } }));
    expect((await call('GET /x?page=2&colour=red&at[x]=1')).body.query).toEqual({
      filter: { colour: 'red' },
      page: 2,
      at: { x: 1 },
    });
  });
});

describe('conversion', () => {
  const ROUNDED = 'query/id must lie within ±9007199254740991, or it would be rounded';

  test.for([
    [INTEGER, '2', 2],
    [INTEGER, '-2', -2],
    ...['', ' ', '2.5', '0x10', '2px', 'Infinity', '1e999', '1&id=2'].map((text) => [
      INTEGER,
      text,
      'query/id must be integer',
    ]),
    [{ type: 'number' }, '1.5e2', 150],
    [{ type: 'boolean' }, 'false', false],
    [{ type: 'boolean' }, 'yes', 'query/id must be boolean'],
    [STRING, '007', '007'],
    [{ enum: [1, 2] }, '2', 2],
    [{ allOf: [ref('Count')] }, '2', 2],
    [{ ...INTEGER, nullable: true }, '', null],
    [{ type: ['string', 'null'] }, 'null', 'null'],
    [{ oneOf: [INTEGER, STRING] }, '12', 12],
    [{ oneOf: [INTEGER, STRING] }, '012', '012'],
    [{ oneOf: [{ ...INTEGER, minimum: 10 }, STRING] }, '5', '5'],
    [{ oneOf: [INTEGER, STRING] }, '9007199254740993', '9007199254740993'],
    [{ ...INTEGER, format: 'int32' }, '2147483648', 'query/id must match format "int32"'],
    [{ ...INTEGER, format: 'int64' }, '9007199254740991', 9007199254740991],
    [{ ...INTEGER, format: 'int64' }, '9007199254740993', ROUNDED],
    [INTEGER, '-9007199254740993', ROUNDED],
    [{ ...STRING, format: 'int64' }, '9007199254740993', '9007199254740993'],
  ])('%j reads %j as %j', async ([schema, text, value]) => {
    const more = { components: { schemas: { Count: INTEGER } } };
    expect(await read({ in: 'query', schema }, `id=${encodeURI(text)}`, v31, more)).toEqual(value);
  });

  test('allowEmptyValue makes a flag, or stands for the default', async () => {
    const empty = (schema) =>
      read({ in: 'query', required: true, allowEmptyValue: true, schema }, 'id');
    expect(await empty({ type: 'boolean' })).toBe(true);
    expect(await empty({ ...INTEGER, default: 3 })).toBe(3);
    expect(await empty({ ...STRING, minLength: 1 })).toBe('');
  });

  test('each call gets a default of its own', async () => {
    const parameters = [
      { name: 'tags', in: 'query', schema: { ...listOf(STRING), default: ['a'] } },
    ];
    const call = await serve(v30({ '/x': { get: { parameters } } }), {}, (_p, _h, _b, ctx) =>
      ctx.query.tags.push('b'),
    );
    expect([(await call('GET /x')).body, (await call('GET /x')).body]).toEqual([2, 2]);
  });
});

describe('an operation', () => {
  const apiDoc = v30(
    {
      '/shops/{id}': {
        parameters: [
          { name: 'id', in: 'path', required: true, schema: INTEGER },
          { name: 'page', in: 'query', required: true, schema: STRING },
          { name: 'x-shop-id', in: 'header', schema: { type: 'boolean' } },
        ],
        post: {
          requestBody: json(POINT),
          parameters: [
            { $ref: '#/components/parameters/Page' },
            { name: 'X-Shop-Id', in: 'header', required: true, schema: INTEGER },
            { name: 'Accept', in: 'header', required: true },
            { name: 'visit', in: 'cookie', schema: INTEGER },
          ],
        },
      },
    },
    {
      components: {
        parameters: { Page: { name: 'page', in: 'query', schema: { ...INTEGER, default: 1 } } },
      },
    },
  );
  const headers = { 'x-shop-id': '7' };

  test("overrides the path's parameters, ignores a header's case, and keeps the undeclared", async () => {
    const call = await serve(apiDoc);
    expect(
      (await call('POST /shops/3?other=1', { headers: { ...headers, more: '1' } })).body,
    ).toEqual({
      params: { id: 3 },
      headers: { 'x-shop-id': 7, more: '1' },
      query: { page: 1, other: '1' },
      state: { cookies: {} },
    });
  });

  test('reports all problems, in order', async () => {
    const call = await serve(apiDoc);
    const answer = await call('POST /shops/a?page=b', {
      headers: { cookie: 'visit=c' },
      body: { x: 'd' },
    });
    expect(answer.status).toBe(400);
    expect(answer.body).toEqual({
      code: 400,
      message: 'Invalid request',
      details: [
        { in: 'headers', path: '/x-shop-id', message: 'is required' },
        { in: 'cookies', path: '/visit', message: 'must be integer' },
        { in: 'params', path: '/id', message: 'must be integer' },
        { in: 'query', path: '/page', message: 'must be integer' },
        { in: 'body', path: '/x', message: 'must be integer' },
      ],
    });
  });

  test("keeps the query's types on Koa", async () => {
    const request = await onKoa(await routerOf(apiDoc));
    const { body } = await request('/shops/3?page=2', { method: 'POST', headers });
    expect(body.query).toEqual({ page: 2 });
  });

  test('keeps the parameters of a mount, and may be run twice by a retry', async () => {
    const retry = Around(async (next) => {
      await next();
      return next();
    });
    const call = callerOf(new RouteManager().use(retry).use('/:region', await routerOf(apiDoc)));
    expect((await call('POST /eu/shops/3?page=2', { headers })).body).toMatchObject({
      params: { region: 'eu', id: 3 },
      query: { page: 2 },
    });
  });

  test('can be called by find alone', async () => {
    const router = await routerOf(apiDoc, {}, (params) => params);
    expect(await router.find('POST', '/shops/3', headers)).toEqual({ id: 3 });
    await expect(router.find('POST', '/shops/3')).rejects.toMatchObject({ code: 400 });
  });

  test('is left alone with validateRequests: false', async () => {
    const call = await serve(apiDoc, { validateRequests: false });
    expect((await call('POST /shops/a?page=2')).body).toMatchObject({
      params: { id: 'a' },
      query: { page: '2' },
    });
  });
});

test('a required exploded object whose fields are all optional may be left out', async () => {
  const pageable = (more) => {
    const schema = { type: 'object', properties: { page: { type: 'integer' } }, ...more };
    const parameters = [{ name: 'pageable', in: 'query', required: true, schema }];
    return serve(v30({ '/books': { get: { parameters } } }));
  };
  expect((await (await pageable({}))('GET /books')).body.query).toEqual({ pageable: {} });
  expect((await (await pageable({ required: ['page'] }))('GET /books')).status).toBe(400);
});
