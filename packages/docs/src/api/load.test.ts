import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../../../../test/support/processes.js';
import { fieldsOf } from './fields.js';
import { loadApi } from './load.js';
import { sampleOf } from './sample.js';
import { Schemas } from './schemas.js';

const info = { title: 'Trees', version: '1' };

function fileWith(content, name = 'spec.json') {
  const file = join(scratchFolder(), name);
  writeFileSync(file, content);
  return file;
}

describe('OpenAPI', () => {
  const tree = (home) => ({
    properties: { twigs: { type: 'array', items: { $ref: `${home}/Tree` } } },
  });
  const id = { name: 'id', in: 'path', required: true };
  const swagger = {
    swagger: '2.0',
    info,
    host: 'trees.example',
    basePath: '/v1',
    paths: {
      '/trees/{id}': {
        parameters: [{ ...id, type: 'string', description: 'Replaced' }],
        put: {
          parameters: [
            { $ref: '#/parameters/Id' },
            { name: 'tree', in: 'body', schema: { $ref: '#/definitions/Tree' } },
          ],
          responses: { default: { description: 'Bad' }, 200: { $ref: '#/responses/Tree' } },
        },
      },
    },
    parameters: { Id: { ...id, type: 'integer', description: 'Which' } },
    responses: { Tree: { description: 'Good', schema: { $ref: '#/definitions/Tree' } } },
    definitions: { Tree: tree('#/definitions') },
  };
  const content = { 'application/json': { schema: { $ref: '#/components/schemas/Tree' } } };
  const openapi = (version) => ({
    openapi: version,
    info,
    servers: [{ url: 'https://{name}.example/v1', variables: { name: { default: 'trees' } } }],
    paths: {
      '/trees/{id}': {
        parameters: [{ ...id, description: 'Which', schema: { type: 'integer' } }],
        put: {
          requestBody: { $ref: '#/components/requestBodies/Tree' },
          responses: { default: { description: 'Bad' }, 200: { description: 'Good', content } },
        },
      },
    },
    components: {
      requestBodies: { Tree: { content } },
      schemas: { Tree: tree('#/components/schemas') },
    },
  });

  test.each([
    ['2.0', swagger],
    ['3.0', openapi('3.0.3')],
    ['3.1', openapi('3.1.0')],
  ])('version %s, with a recursive schema, reads as the others do', async (_version, document) => {
    const api = await loadApi(fileWith(JSON.stringify(document)));
    const contents = [{ type: 'application/json' }];
    const action = {
      id: 'put-trees-id',
      title: 'PUT /trees/{id}',
      parameters: [{ ...id, description: 'Which', schema: { type: 'integer' } }],
      body: { contents },
      responses: [
        { status: '200', description: 'Good', contents },
        { status: 'default', contents: [] },
      ],
    };
    expect(api).toMatchObject({
      address: 'https://trees.example/v1',
      modules: [{ id: 'trees', actions: [action] }],
    });
    const { schema } = api.modules[0].actions[0].body.contents[0];
    expect(fieldsOf(api.schemas, schema).map(({ name }) => name)).toEqual(['twigs']);
  });

  test('a base path always starts with a slash, so curl cannot take it for an option', async () => {
    expect((await loadApi({ swagger: '2.0', info, paths: {}, basePath: '-K' })).address).toBe(
      '/-K',
    );
  });

  test('modules follow the tags, and every action gets an id of its own', async () => {
    const { modules } = await loadApi({
      openapi: '3.1.0',
      info,
      tags: [{ name: 'b' }, { name: 'unused' }],
      paths: {
        '/x/y': { get: { tags: ['a', 'b'] } },
        '/x/{y}': { get: { tags: ['a'] } },
        '/': { get: {} },
      },
      webhooks: { felled: { post: {} } },
    });
    expect(modules.map(({ id, actions }) => [id, ...actions.map((each) => each.id)])).toEqual([
      ['b', 'get-x-y'],
      ['a', 'get-x-y', 'get-x-y-1'],
      ['Other', 'get'],
      ['Webhooks', 'post-felled'],
    ]);
  });
});

test('the operations of OpenAPI 3.2 are listed', async () => {
  const paths = { '/trees': { query: {}, additionalOperations: { COPY: {} } } };
  const { modules } = await loadApi({ openapi: '3.2.0', info, paths });
  expect(modules[0].actions.map(({ method }) => method)).toEqual(['QUERY', 'COPY']);
});

test.each([
  ['localhost:3000/api', 'http://localhost:3000/api'],
  ['trees.example/v1', 'https://trees.example/v1'],
  ['api/v1', '/api/v1'],
])('the server URL %s is shown as %s', async (url, address) => {
  expect((await loadApi({ openapi: '3.1.0', info, servers: [{ url }] })).address).toBe(address);
});

describe('smartdoc', () => {
  const application = (action) => ({
    type: 'application',
    title: '树',
    modules: [{ actions: [action] }],
  });
  const read = async (action) => (await loadApi(application(action))).modules[0].actions[0];

  test('a parameter goes to the path, query or body, and a malformed one is left out', async () => {
    const malformed = [null, 'id', {}, { name: 'x' }, { type: 'String' }, { name: 1, type: [] }];
    const params = [
      { type: 'Number', name: 'id' },
      ...malformed,
      { type: 'String[]', name: 'tags' },
    ];
    expect((await read({ route: { path: '/a/:id' }, params })).parameters).toMatchObject([
      { name: 'id', in: 'path' },
      { name: 'tags', in: 'query', schema: { type: 'array' } },
    ]);
    expect(await read({ route: { method: 'post', path: '/a/:id' }, params })).toMatchObject({
      parameters: [{ name: 'id' }],
      body: { contents: [{ type: 'application/json', schema: { properties: { tags: {} } } }] },
    });
  });

  test.each([
    ['a/:id?', '/a/{id}'],
    ['/a/:id(\\d+)/b', '/a/{id}/b'],
    ['/a{/:id}', '/a/{id}'],
    ['/a/*rest', '/a/{rest}'],
    ['/a/{id}', '/a/{id}'],
  ])('the path %s is shown as %s', async (path, expected) => {
    expect((await read({ route: { path } })).path).toBe(expected);
  });

  test.each([
    ['Array.<number>', [1]],
    ['Array<Array<Boolean>>', [[true]]],
    ['Number[]', [1]],
    ['?number', 1],
    ['(number|string)', 1],
    ['Array.<(number|null)>', [1]],
    ['Object.<string, number>', {}],
  ])('the type %s is sampled as %j', async (type, expected) => {
    const { parameters } = await read({ route: { path: '/' }, params: [{ type, name: 'a' }] });
    expect(sampleOf(new Schemas({}), parameters[0].schema, 'request')).toEqual(expected);
  });

  test('an action without a route is named', async () => {
    await expect(read({ title: 'Lost' })).rejects.toThrow('modules[0].actions[0] needs route');
    await expect(loadApi({ type: 'application', modules: {} })).rejects.toThrow(
      'modules must be a list',
    );
  });

  const json = `\uFEFF${JSON.stringify(application({ route: { path: '/' } }), null, 2)}`;
  test.each([
    ['a BOM and CRLF', json.replaceAll('\n', '\r\n')],
    ['UTF-16', Buffer.from(json, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(json, 'utf16le').swap16()],
  ])('a file with %s reads as a clean one', async (_name, content) => {
    expect((await loadApi(pathToFileURL(fileWith(content)))).title).toBe('树');
  });

  test.each([
    ['{\n"type":', 'spec.json is not valid JSON: line 2'],
    ['[]', 'spec.json is neither an OpenAPI document'],
    [Buffer.from('"café"', 'latin1'), 'spec.json is not valid UTF-8'],
    [Buffer.from('{}', 'utf16le'), 'spec.json has NUL bytes'],
  ])('a bad file is named: %#', async (content, message) => {
    await expect(loadApi(fileWith(content))).rejects.toThrow(message);
  });
});
