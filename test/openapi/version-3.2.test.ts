import { fromOpenAPI } from 'one-track-openapi';
import { expect, test } from 'vitest';
import { exported, operationsOf } from '../export/support.js';
import { INTEGER, json, listOf, objectOf, STRING, v32 } from './documents.js';
import { callerOf, echo, onKoa, problems, serve } from './support.js';

const Filter = objectOf({ max: INTEGER }, { required: ['max'] });
const content = { 'application/json': { $ref: '#/components/mediaTypes/Filter' } };
const apiDoc = v32(
  {
    '/books': {
      query: { operationId: 'search', requestBody: { content } },
      additionalOperations: {
        COPY: {
          operationId: 'copy',
          parameters: [{ name: 'to', in: 'query', required: true, schema: INTEGER }],
        },
      },
    },
  },
  {
    $self: 'https://shop.example/api',
    components: {
      mediaTypes: {
        Filter: { schema: { $ref: 'api#/components/schemas/Filter', maxProperties: 1 } },
      },
      schemas: { Filter },
      examples: { Odd: { dataValue: { $ref: 'nowhere.yaml' } } },
    },
  },
);
const handlers = { search: echo, copy: echo };

test('query and additionalOperations are routes, which are validated', async () => {
  const router = await fromOpenAPI({ apiDoc, handlers });
  const call = callerOf(router);
  expect((await call('QUERY /books', { body: { max: 2 } })).body.body).toEqual({ max: 2 });
  expect(problems(await call('QUERY /books', { body: { a: 1, b: 2 } }))).toEqual([
    'body/max is required',
    'body must not have more than 1 properties',
  ]);
  expect(problems(await call('COPY /books'))).toEqual(['query/to is required']);
  const request = await onKoa(router);
  expect((await request('/books?to=2', { method: 'COPY' })).body.query).toEqual({ to: 2 });
});

test('its routes are exported as 3.2, and load again', async () => {
  const { examples, ...components } = apiDoc.components;
  const document = await exported(await fromOpenAPI({ apiDoc: { ...apiDoc, components } }));
  expect([document.openapi, operationsOf(document)]).toEqual([
    '3.2.0',
    ['query /books', 'additionalOperations /books'],
  ]);
  const call = callerOf(await fromOpenAPI({ apiDoc: document, handlers }));
  expect((await call('COPY /books?to=2')).body.query).toEqual({ to: 2 });
});

const taking = (parameter) => serve(v32({ '/x': { get: { parameters: [parameter] } } }));

test('a querystring parameter that is a form is the whole query', async () => {
  const schema = objectOf({ max: INTEGER, tags: listOf(STRING) }, { additionalProperties: false });
  const content = { 'application/x-www-form-urlencoded': { schema } };
  const call = await taking({ name: 'all', in: 'querystring', content });
  expect((await call('GET /x?max=2&tags=a')).body.query).toEqual({ max: 2, tags: ['a'] });
  expect(problems(await call('GET /x?other=1'))).toEqual(['query/other is not allowed']);
  expect((await call('GET /x')).body.query).toEqual({});
});

test('a querystring parameter that is JSON goes under its name', async () => {
  const call = await taking({ name: 'filter', in: 'querystring', required: true, ...json(Filter) });
  expect((await call('GET /x?%7B%22max%22:2%7D')).body.query).toEqual({ filter: { max: 2 } });
  expect(problems(await call('GET /x?%7B%7D'))).toEqual(['query/max is required']);
  expect(problems(await call('GET /x'))).toEqual(['query is required']);
});

test('the style cookie is not percent-decoded', async () => {
  const call = await taking({ name: 'a', in: 'cookie', style: 'cookie', schema: STRING });
  const { body } = await call('GET /x', { headers: { cookie: 'a=1%202; b=1%202' } });
  expect(body.state.cookies).toEqual({ a: '1%202', b: '1 2' });
});
