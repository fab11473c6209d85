import { text } from 'node:stream/consumers';
import toFetch from 'one-track-fetch';
import { describe, expect, test } from 'vitest';
import { INTEGER, json, listOf, objectOf, STRING, taking, v2, v30, v31 } from './documents.js';
import { JSON_TYPE, onKoa, problems, routerOf, serve } from './support.js';

const Order = objectOf({ qty: INTEGER }, { required: ['qty'] });
const FILE = { type: 'string', format: 'binary' };
const URL_ENCODED = 'application/x-www-form-urlencoded';

const accepting = (type, schema, encoding?) =>
  taking({ required: true, content: { [type]: { schema, encoding } } });

/** Posts through Fetch, and gives the body that the handler saw, or else the problems. */
async function poster(apiDoc) {
  const seen = [];
  const handle = toFetch(await routerOf(apiDoc, {}, (_params, _headers, body) => seen.push(body)));
  return async (body, headers?) => {
    const response = await handle(
      new Request('http://shop.example/x', { method: 'POST', body, headers }),
    );
    return response.ok ? seen.pop() : problems({ body: await response.json() });
  };
}

function formOf(...entries) {
  const form = new FormData();
  for (const [name, value] of entries) form.append(name, value);
  return form;
}

describe('an absent body', () => {
  const NOTHING = [
    {},
    { headers: JSON_TYPE },
    { headers: { 'transfer-encoding': 'chunked' } },
    { headers: { ...JSON_TYPE, 'transfer-encoding': 'chunked' } },
    { headers: { 'content-type': URL_ENCODED } },
  ];

  test.for(NOTHING)(
    'passes only if it is optional, behind koa-bodyparser too: %j',
    async (sent) => {
      const optional = await routerOf(v30(taking(json(Order))));
      const required = await routerOf(v30(taking({ required: true, ...json({ type: 'object' }) })));
      const accepted = await (await onKoa(optional))('/x', { method: 'POST', ...sent });
      expect([accepted.status, accepted.body.body]).toEqual([200, undefined]);
      expect(problems(await (await onKoa(required))('/x', { method: 'POST', ...sent }))).toEqual([
        'body is required',
      ]);
    },
  );

  test.for([{}, { 'transfer-encoding': 'chunked' }])('is not what {} is: %j', async (headers) => {
    const request = await onKoa(await routerOf(v30(taking(json(Order)))));
    const answer = await request('/x', {
      method: 'POST',
      headers: { ...JSON_TYPE, ...headers },
      body: '{}',
    });
    expect(problems(answer)).toEqual(['body/qty is required']);
  });

  test.for([null, 0, false, '', []])('is not what %j is', async (body) => {
    const call = await serve(v30(taking(json(Order))));
    expect(problems(await call('POST /x', { headers: JSON_TYPE, body }))).toEqual([
      'body must be object',
    ]);
  });
});

describe('media types', () => {
  test.for([
    ['application/json', 'application/json; charset=utf-8'],
    ['application/json; charset=utf-8', 'application/json'],
    ['Application/JSON', 'application/json;charset=UTF-8'],
    ['*/*', 'application/json'],
    ['application/*', 'application/json'],
    ['application/*+json', 'application/vnd.shop+json'],
    ['application/merge-patch+json', 'application/merge-patch+json'],
    ['application/json', 'application/vnd.shop+json'],
    ['application/vnd.shop+json', undefined],
  ])('%s takes and checks %s', async ([declared, sent]) => {
    const call = await serve(v30(accepting(declared, Order)));
    const headers = { 'content-type': sent };
    expect((await call('POST /x', { headers, body: { qty: 2 } })).body.body).toEqual({ qty: 2 });
    expect(problems(await call('POST /x', { headers, body: { qty: '2' } }))).toEqual([
      'body/qty must be integer',
    ]);
  });

  test.for(['text/plain', 'application/jsonp', URL_ENCODED, 'constructor', '*/*'])(
    '%s is a 415',
    async (type) => {
      const call = await serve(v30(taking(json(Order))));
      expect(
        await call('POST /x', { headers: { 'content-type': type }, body: 'qty=2' }),
      ).toMatchObject({
        status: 415,
        headers: { accept: 'application/json' },
        body: { message: 'The content type must be application/json' },
      });
    },
  );

  test('the most specific wins', async () => {
    const content = {
      '*/*': { schema: false },
      'text/*': { schema: STRING },
      'text/plain': { schema: INTEGER },
    };
    const post = await poster(v31(taking({ content })));
    expect(await post('2', { 'content-type': 'text/plain' })).toBe(2);
    expect(await post('2', { 'content-type': 'text/csv' })).toBe('2');
    expect(await post('2', JSON_TYPE)).toHaveLength(1);
  });

  test.for(['application/xml', 'image/png'])('%s is no way round a schema', async (type) => {
    const post = await poster(v30(accepting('*/*', objectOf({ qty: INTEGER }))));
    expect(await post('<qty>a</qty>', { 'content-type': type })).toEqual(['body must be object']);
  });

  test('bytes pass as a file, within maxLength', async () => {
    const post = await poster(v30(accepting('image/*', { ...FILE, maxLength: 2 })));
    const headers = { 'content-type': 'image/png' };
    expect(await post(Uint8Array.of(1, 2), headers)).toEqual(Uint8Array.of(1, 2));
    expect(await post(Uint8Array.of(1, 2, 3), headers)).toEqual([
      'body must not have more than 2 bytes',
    ]);
  });

  test('a type that Koa did not parse is refused, unless it is a file to stream', async () => {
    const type = 'application/merge-patch+json';
    const sent = { method: 'POST', headers: { 'content-type': type }, body: '{"qty":2}' };
    const router = await routerOf(v30(accepting(type, objectOf({ qty: INTEGER }))));
    expect((await (await onKoa(router))('/x', sent)).body).toEqual({
      code: 415,
      message: `The server has no body parser for ${type}`,
    });
    const extended = await onKoa(router, { extendTypes: { json: [type] } });
    expect((await extended('/x', sent)).body.body).toEqual({ qty: 2 });
    const upload = await routerOf(v30(accepting('*/*', FILE)), {}, (_p, _h, _b, ctx) =>
      text(ctx.req),
    );
    expect((await (await onKoa(upload))('/x', sent)).text).toBe(sent.body);
  });

  test('Swagger takes them from consumes', async () => {
    const parameters = [{ name: 'order', in: 'body', schema: Order }];
    const call = await serve(
      v2(
        {
          '/a': { post: { parameters } },
          '/b': { post: { parameters, consumes: ['application/json'] } },
        },
        { consumes: ['text/plain'] },
      ),
    );
    const sent = { headers: JSON_TYPE, body: { qty: 1 } };
    expect([(await call('POST /a', sent)).status, (await call('POST /b', sent)).status]).toEqual([
      415, 200,
    ]);
  });
});

describe('forms', () => {
  const schema = objectOf(
    {
      qty: INTEGER,
      gift: { type: 'boolean', default: false },
      tags: listOf(STRING),
      ids: listOf(INTEGER),
      to: objectOf({ zip: INTEGER }),
    },
    { required: ['qty'] },
  );

  test('are converted alike on Fetch and Koa', async () => {
    const apiDoc = v30(accepting(URL_ENCODED, schema, { ids: { explode: false } }));
    const headers = { 'content-type': URL_ENCODED };
    const post = await poster(apiDoc);
    const request = await onKoa(await routerOf(apiDoc));
    const many = Array.from({ length: 30 }, (_, n) => String(n));
    for (const [body, value] of [
      [
        'qty=2&tags=a&ids=1,2&to[zip]=5&more=1',
        { qty: 2, gift: false, tags: ['a'], ids: [1, 2], to: { zip: 5 }, more: '1' },
      ],
      ['qty=2&gift=true&to={"zip":5}', { qty: 2, gift: true, to: { zip: 5 } }],
      [`qty=2&tags=${many.join('&tags=')}`, { qty: 2, gift: false, tags: many }],
    ]) {
      expect(await post(body, headers)).toEqual(value);
      expect((await request('/x', { method: 'POST', headers, body })).body.body).toEqual(value);
    }
    expect(await post('qty=two', headers)).toEqual(['body/qty must be integer']);
  });

  const orEmpty = (schema) => ({ anyOf: [schema, { ...STRING, enum: [''] }] });

  test.for([
    [listOf(STRING), 'd[0]=a', ['a']],
    [listOf(STRING), 'd[]=a', ['a']],
    [listOf(STRING), 'd=a', ['a']],
    [listOf(STRING), 'd=', ''],
    [listOf(Order), 'd[0][qty]=1&d[1][qty]=2', [{ qty: 1 }, { qty: 2 }]],
    [objectOf({ ids: orEmpty(listOf(INTEGER)) }), 'd[ids][0]=1', { ids: [1] }],
    [{ type: 'object' }, 'd[0]=a', { 0: 'a' }],
    [{ type: 'number' }, 'd=1.50', 1.5],
  ])('read a field that is %j or empty from %s', async ([schema, body, d]) => {
    const post = await poster(v30(accepting(URL_ENCODED, objectOf({ d: orEmpty(schema) }))));
    expect(await post(body, { 'content-type': URL_ENCODED })).toEqual({ d });
  });

  test.for([
    ['image/png', 'image/png', true],
    ['image/png', 'text/html', false],
    ['image/png, image/jpeg', 'IMAGE/JPEG', true],
    ['image/*', 'image/gif', true],
    ['image/*', 'application/octet-stream', false],
    ['application/octet-stream', 'text/html', true],
  ])('with the contentType %s, a %s file passes: %s', async ([contentType, type, passes]) => {
    const schema = objectOf({ photos: listOf(FILE) });
    const post = await poster(
      v31(accepting('multipart/form-data', schema, { photos: { contentType } })),
    );
    const file = (type) => ['photos', new File(['a'], 'a', { type })];
    expect(await post(formOf(file('image/png'), file(type)))).toEqual(
      passes
        ? { photos: [expect.any(File), expect.any(File)] }
        : [`body/photos must have the content type ${contentType}`],
    );
  });

  test('of Swagger are its formData parameters', async () => {
    const parameters = [
      { name: 'qty', in: 'formData', required: true, ...INTEGER },
      { name: 'size', in: 'formData', ...INTEGER, default: 3 },
      { name: 'ids', in: 'formData', ...listOf(INTEGER), collectionFormat: 'tsv' },
      { name: 'photo', in: 'formData', type: 'file' },
    ];
    const post = await poster(v2({ '/x': { post: { parameters } } }));
    const photo = new File(['png'], 'a.png');
    expect(await post(formOf(['qty', '2'], ['ids', '1\t2'], ['photo', photo]))).toEqual({
      qty: 2,
      size: 3,
      ids: [1, 2],
      photo: expect.any(File),
    });
    expect(await post(formOf(['photo', 'text']))).toEqual([
      'body/photo must be a file',
      'body/qty is required',
    ]);
  });

  describe('in parts', () => {
    const parts = objectOf(
      {
        order: Order,
        lines: listOf(Order),
        note: STRING,
        logo: { anyOf: [FILE, STRING] },
        page: { type: 'string', contentMediaType: 'text/html' },
        photos: listOf(FILE),
        scan: { type: 'string', contentMediaType: 'image/png' },
      },
      { required: ['order'] },
    );
    const file = new File(['{"qty":2}'], 'order.json', { type: 'application/json' });
    const order = ['order', '{"qty":2}'];

    test.for([
      [[order], { order: { qty: 2 } }],
      [[['order', file]], { order: { qty: 2 } }],
      [[order, ['lines', '{"qty":1}']], { order: { qty: 2 }, lines: [{ qty: 1 }] }],
      [[order, ['lines', '[{"qty":1}]']], { order: { qty: 2 }, lines: [{ qty: 1 }] }],
      [
        [order, ['lines', '{"qty":1}'], ['lines', file]],
        { order: { qty: 2 }, lines: [{ qty: 1 }, { qty: 2 }] },
      ],
      [
        [order, ['photos', file], ['scan', file]],
        { order: { qty: 2 }, photos: [expect.any(File)], scan: expect.any(File) },
      ],
      [[['order', '{"qty":"2"}']], ['body/order/qty must be integer']],
      [[order, ['logo', 'a'], ['page', '<p>']], { order: { qty: 2 }, logo: 'a', page: '<p>' }],
      [[order, ['scan', 'a']], ['body/scan must be a file']],
      [[['qty', '2']], ['body/order is required']],
      [[['order', '{']], ['body/order must be JSON']],
      [[order, ['note', file]], ['body/note must be string']],
      [
        [['order', '['.repeat(5000) + ']'.repeat(5000)]],
        ['body must not be nested more than 100 levels deep'],
      ],
    ])('an object is parsed, then checked (%#)', async ([entries, value]) => {
      const post = await poster(v31(accepting('multipart/form-data', parts)));
      expect(await post(formOf(...entries))).toEqual(value);
    });
  });
});

describe('no media type gets a body past its rules', () => {
  const post = (type, body) => ({ method: 'POST', headers: { 'content-type': type }, body });

  test('bytes are held to the rules for text', async () => {
    const send = await poster(v30(accepting('*/*', { ...STRING, maxLength: 2 })));
    const type = { 'content-type': 'application/octet-stream' };
    expect(await send('abc', type)).toEqual(['body must not have more than 2 characters']);
    expect([...(await send('ab', type))]).toEqual([97, 98]);
  });

  test.for([
    ['application/merge-patch+json', { required: ['qty'] }, 415],
    ['application/merge-patch+json', { oneOf: [FILE, Order] }, 415],
    ['text/plain', { maxLength: 2 }, 415],
    ['text/plain', { description: 'Anything' }, 200],
    ['image/png', { ...FILE, maxLength: 6 }, 400],
    ['image/png', { ...FILE, maxLength: 7 }, 200],
  ])('%s that Koa did not parse, for %j, is a %d', async ([type, schema, status]) => {
    const request = await onKoa(await routerOf(v30(accepting(type, schema))));
    expect((await request('/x', post(type, '{"a":1}'))).status).toBe(status);
  });

  test('fields whose names Koa reads as nesting are found and checked', async () => {
    const fields = { 'to.zip': INTEGER, 'to[floor]': INTEGER, 'ids[]': listOf(INTEGER) };
    const apiDoc = v30(accepting(URL_ENCODED, objectOf(fields, { additionalProperties: false })));
    const request = await onKoa(await routerOf(apiDoc));
    const good = await request('/x', post(URL_ENCODED, 'to.zip=5&to[floor]=2&ids[]=1'));
    expect(good.body.body).toEqual({ 'to.zip': 5, 'to[floor]': 2, 'ids[]': [1] });
    expect(problems(await request('/x', post(URL_ENCODED, 'to.zip=x&to.more=1')))).toEqual([
      'body/to is not allowed',
      'body/to.zip must be integer',
    ]);
  });
});
