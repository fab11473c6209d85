import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { fromOpenAPI, loadDocument } from 'one-track-openapi';
import { describe, expect, test } from 'vitest';
import { listen } from '../support/http.js';
import { writeFiles } from '../support/processes.js';
import {
  INTEGER,
  info,
  json,
  listOf,
  objectOf,
  ref,
  STRING,
  taking,
  v2,
  v30,
  v31,
} from './documents.js';
import { callerOf, JSON_TYPE, problems, serve } from './support.js';

const loadFile = (name, content) => loadDocument(join(writeFiles({ [name]: content }), name));
const posting = (schema) => taking(json(schema));
const schemaOf = (document) =>
  document.paths['/x'].post.requestBody.content['application/json'].schema;

describe('files', () => {
  const document = v30({}, { info: { title: 'Café €', version: '1', description: 'One\nTwo\n' } });
  const TEXTS = {
    'api.yaml':
      "openapi: 3.0.3\ninfo:\n  title: Café €\n  version: '1'\n  description: |\n    One\n    Two\npaths: {}\n",
    'api.json': JSON.stringify(document, null, '\t'),
  };
  const SAVED = {
    'a BOM': (text) => `\ufeff${text}`,
    CRLF: (text) => text.replaceAll('\n', '\r\n'),
    CR: (text) => text.replaceAll('\n', '\r'),
    'UTF-16LE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    'UTF-16BE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
    'UTF-16LE without a BOM': (text) => Buffer.from(text, 'utf16le'),
    'UTF-16BE without a BOM': (text) => Buffer.from(text, 'utf16le').swap16(),
  };

  test.for(Object.keys(SAVED))('with %s read as clean ones', async (how) => {
    for (const [name, text] of Object.entries(TEXTS)) {
      expect(await loadFile(name, SAVED[how](text))).toEqual(document);
    }
  });

  test('in a legacy code page are refused by line', async () => {
    const bytes = Buffer.from(TEXTS['api.yaml'], 'latin1');
    await expect(loadFile('api.yaml', bytes)).rejects.toThrow(/api\.yaml: line 3 is not UTF-8/);
  });

  test.for(['', '%YAML 1.1\n---\n'])(
    'keep versions, statuses and dates as text (%j)',
    async (head) => {
      const loaded = await loadFile(
        'api.yml',
        `${head}swagger: 2.0
info: { title: T, version: 1.10 }
paths:
  /x:
    get:
      responses:
        200:
          schema: { type: string, example: 2020-01-02, enum: [no, 2020-01-02] }`,
      );
      expect(loaded).toMatchObject({ swagger: '2.0', info: { version: '1.10' } });
      expect(loaded.paths['/x'].get.responses).toEqual({
        200: { schema: { type: 'string', example: '2020-01-02', enum: ['no', '2020-01-02'] } },
      });
    },
  );

  test.for([
    [{ swagger: 2 }, { swagger: '2.0' }],
    [{ openapi: 3 }, { openapi: '3.0.0' }],
    [{ openapi: 3.1 }, { openapi: '3.1.0' }],
    [{ openapi: '3.1.1' }, { openapi: '3.1.1' }],
  ])('may give the version as %j', async ([written, read]) => {
    const loaded = await loadFile('api.json', { ...written, info: { version: 1 } });
    expect(loaded).toEqual({ ...read, info: { version: '1' } });
  });

  test.for([
    ['api.yaml', 'openapi: 3.0.3\ninfo:\n  title: a: b\n', 3],
    ['api.yaml', 'openapi: 3.0.3\npaths:\n  /a: {}\n  /a: {}\n', 4],
    ['api.yaml', 'openapi: 3.0.3\ninfo:\n\ttitle: a\n', 3],
    ['api.yaml', 'openapi: 3.0.3\ninfo: *nothing\n', 2],
    ['api.yaml', 'openapi: 3.0.3\n---\ninfo: {}\n', 2],
    ['api.json', '{\n"openapi": "3.0.3",\n}\n', 3],
    ['api.json', '{\n"tags": [\n1,\n],\n"a": 1\n}', 4],
    ['api.json', '{\r\n"a": 1,\r\n"b": nope\r\n}', 3],
    ['api.json', '{\n"a": "b', 2],
  ])('name the line of a syntax error: %s %j', async ([name, text, line]) => {
    await expect(loadFile(name, text)).rejects.toThrow(`${name}: line ${line}: `);
  });

  test.for([
    ['api.yaml', '```yaml\nopenapi: 3.0.3\n```\n', 'Markdown code fence'],
    ['api.json', '```json\n{}\n```\n', 'Markdown code fence'],
    ['api.yaml', 'openapi: 3.0.3\ninfo:\u00a0{}\npaths: {}\n', 'Line 2 has a no-break space'],
  ])('name what was pasted from a web page: %s %j', async ([name, text, message]) => {
    await expect(loadFile(name, text)).rejects.toThrow(message);
  });

  test.for([
    ['lists', (level) => `[${Array(9).fill(`*a${level}`)}]`],
    ['merges', (level) => `{ <<: [${Array(9).fill(`*a${level}`)}] }`],
  ])('refuse an alias bomb of %s', async ([, build]) => {
    const lines = Array.from(
      { length: 30 },
      (_, level) => `x-${level}: &a${level + 1} ${build(level)}`,
    );
    const text = ['openapi: 3.0.3', 'x-a: &a0 { a: 1 }', ...lines].join('\n');
    await expect(loadFile('api.yaml', text)).rejects.toThrow(
      /line \d+: The aliases stand for more/,
    );
  });

  test('may use one anchor often, and merge keys', async () => {
    const paths = Array.from(
      { length: 300 },
      (_, n) => `  /p${n}: { get: { <<: *op, summary: s } }`,
    );
    const text = ['openapi: 3.0.3', 'x-op: &op { deprecated: true }', 'paths:', ...paths].join(
      '\n',
    );
    const loaded = await loadFile('api.yaml', text);
    expect(loaded.paths['/p299'].get).toEqual({ deprecated: true, summary: 's' });
  });

  test('are found by a relative path and by a URL', async () => {
    const file = join(writeFiles(TEXTS), 'api.yaml');
    expect(await loadDocument(relative('.', file))).toEqual(document);
    expect(await loadDocument(pathToFileURL(file))).toEqual(document);
  });
});

test.for([
  [undefined, 'apiDoc must be a document, a file or a folder, not undefined'],
  [Promise.resolve({}), 'not a promise'],
  ['no/such/api.yaml', 'api.yaml does not exist'],
  [{ info }, 'is not an OpenAPI document'],
  [{ openapi: '4.0.0' }, 'has the version "4.0.0"'],
  [{ swagger: '1.2' }, 'has the version "1.2"'],
  [v30({ pets: {} }), 'The path "pets" must begin with a slash'],
  [v30({ '/a': { GET: {} } }), '/a has the field "GET"'],
  [v30({ '/a': { get: null } }), 'GET /a: An operation is an object'],
  [v30({ '/a': { get: { parameters: {} } } }), 'GET /a: The field parameters must be a list'],
  [
    v30({ '/a': { get: { parameters: [{ name: 'b', in: 'body' }] } } }),
    'GET /a: The parameter "b"',
  ],
  [v30({ '/a': { get: { security: { key: [] } } } }), 'GET /a: The field security must be a list'],
])('refuses what is no document: %j', async ([apiDoc, message]) => {
  await expect(fromOpenAPI({ apiDoc })).rejects.toThrow(message);
});

test('never changes an object', async () => {
  const freeze = (value) => {
    if (value && typeof value === 'object') Object.values(Object.freeze(value)).forEach(freeze);
    return value;
  };
  const Pet = objectOf({
    age: { ...INTEGER, minimum: 0, exclusiveMinimum: true, nullable: true },
    twin: { $ref: '#/components/schemas/Pet/properties/age' },
  });
  const call = await serve(freeze(v30(posting(ref('Pet')), { components: { schemas: { Pet } } })));
  expect(problems(await call('POST /x', { body: { age: null, twin: 0 } }))).toEqual([
    'body/twin must be > 0',
  ]);
});

test('refuses an object that contains itself', async () => {
  const node = objectOf({});
  node.properties.left = node.properties.right = node;
  await expect(loadDocument(v30(posting(node)))).rejects.toThrow('contains itself');
});

describe('$ref', () => {
  test('resolves two files deep, from the referring file', async () => {
    const folder = writeFiles({
      'api.yaml': v30(
        { '/x': { $ref: 'routes/x.yaml' } },
        { info: { ...info, description: { $ref: 'about.md' } } },
      ),
      'about.md': '# About: this',
      'routes/x.yaml': posting({ $ref: '../my%20models/order.yaml#/Order' })['/x'],
      'my models/order.yaml': {
        Order: objectOf({ lines: listOf({ $ref: 'parts/line.json' }), next: { $ref: '#/Order' } }),
      },
      'my models/parts/line.json': objectOf({ qty: INTEGER }),
    });
    const apiDoc = join(folder, 'api.yaml');
    const loaded = await loadDocument(apiDoc);
    expect(loaded.info.description).toBe('# About: this');
    expect(loaded.components.schemas).toEqual({
      Order: objectOf({ lines: listOf(ref('line')), next: ref('Order') }),
      line: objectOf({ qty: INTEGER }),
    });
    const call = callerOf(await fromOpenAPI({ apiDoc }));
    expect(problems(await call('POST /x', { body: { next: { lines: [{ qty: 'a' }] } } }))).toEqual([
      'body/next/lines/0/qty must be integer',
    ]);
  });

  test('keeps the name that the document gives to a file, and tells like names apart', async () => {
    const folder = writeFiles({
      'api.yaml': v30(
        posting({
          allOf: ['pet.yaml', 'a/Pet.yaml', 'api.yaml#/components/schemas/Pet'].map(($ref) => ({
            $ref,
          })),
        }),
        {
          components: { schemas: { $ref: 'index.yaml' } },
        },
      ),
      'index.yaml': { Pet: { $ref: 'pet.yaml' } },
      'pet.yaml': INTEGER,
      'a/Pet.yaml': STRING,
    });
    const loaded = await loadDocument(join(folder, 'api.yaml'));
    expect(loaded.components.schemas).toEqual({ Pet: INTEGER, Pet_2: STRING });
    expect(schemaOf(loaded).allOf).toEqual([ref('Pet'), ref('Pet_2'), ref('Pet')]);
  });

  test.for([
    ['#/Nope', /models\.yaml at #\/Pet\/properties\/owner: The \$ref "#\/Nope" names nothing/],
    ['gone.yaml', /models\.yaml at #\/Pet\/properties\/owner: .*gone\.yaml, which does not exist/],
    [
      '#/Pet/properties/owner',
      /models\.yaml at #\/Pet\/properties\/owner: .* leads back to itself/,
    ],
    ['#/Pet/type', /models\.yaml at #\/Pet\/properties\/owner: .* not a schema/],
    ['.', /models\.yaml at #\/Pet\/properties\/owner: The \$ref "\."/],
    ['#/constructor', /names nothing/],
  ])('names the file and the place of %s', async ([$ref, message]) => {
    const folder = writeFiles({
      'api.yaml': v30(posting({ $ref: 'models.yaml#/Pet' })),
      'models.yaml': { Pet: objectOf({ owner: { $ref } }) },
    });
    await expect(loadDocument(join(folder, 'api.yaml'))).rejects.toThrow(message);
  });

  test('refuses components that only name each other', async () => {
    const apiDoc = v30({}, { components: { schemas: { A: ref('B'), B: ref('A') } } });
    await expect(loadDocument(apiDoc)).rejects.toThrow('leads back to itself');
  });

  test('fetches nothing', async () => {
    let requests = 0;
    const origin = await listen((_request, response) => response.end(`{"count":${++requests}}`));
    for (const $ref of [`${origin}/pet.json`, origin.replace('http:', '')]) {
      await expect(loadDocument(v30(posting({ $ref })))).rejects.toThrow('is not fetched');
    }
    await expect(loadDocument(`${origin}/api.json`)).rejects.toThrow('is not fetched');
    const extended = v30({}, { 'x-theirs': { $ref: origin } });
    expect(await loadDocument(extended)).toEqual(extended);
    expect(requests).toBe(0);
  });

  test('is plain data in an example, and may be the name of a property', async () => {
    const data = { $ref: 'nowhere.yaml' };
    const schema = objectOf(
      { $ref: STRING, example: ref('N'), default: ref('N') },
      { example: data, default: data },
    );
    const apiDoc = v30(posting(schema), {
      components: { schemas: { N: INTEGER }, examples: { E: { value: data } } },
    });
    expect(await loadDocument(apiDoc)).toEqual(apiDoc);
    const call = await serve(apiDoc);
    expect(problems(await call('POST /x', { body: { $ref: 1, example: 'a' } }))).toEqual([
      'body/$ref must be string',
      'body/example must be integer',
    ]);
  });

  test('may point into another operation, and at a name with odd signs', async () => {
    const call = await serve(
      v2(
        {
          '/a/{id}': { get: { parameters: [{ name: 'n', in: 'query', type: 'integer' }] } },
          '/b': {
            post: {
              parameters: [
                { $ref: '#/paths/~1a~1%7Bid%7D/get/parameters/0' },
                { $ref: '#/parameters/page' },
              ],
            },
          },
        },
        {
          parameters: {
            page: { name: 'page', in: 'body', schema: { $ref: '#/definitions/Page«a~1b»' } },
          },
          definitions: { 'Page«a/b»': listOf(INTEGER) },
        },
      ),
    );
    expect(problems(await call('POST /b?n=x', { body: ['a'] }))).toEqual([
      'query/n must be integer',
      'body/0 must be integer',
    ]);
  });

  test('finds $defs, $id and $anchor', async () => {
    const schemas = {
      Pet: {
        $id: 'https://shop.example/pet',
        $defs: { age: INTEGER, name: { $anchor: 'name', ...STRING } },
        ...objectOf({
          age: { $ref: '#/$defs/age' },
          name: { $ref: '#name' },
          tag: { $ref: 'tag' },
        }),
      },
      Tag: { $id: 'https://shop.example/tag', type: 'boolean' },
    };
    const call = await serve(
      v31(posting({ $ref: 'https://shop.example/pet' }), { components: { schemas } }),
    );
    expect(
      problems(await call('POST /x', { headers: JSON_TYPE, body: { age: 'a', name: 1, tag: 1 } })),
    ).toEqual(['body/age must be integer', 'body/name must be string', 'body/tag must be boolean']);
  });
});

describe('a folder', () => {
  test('merges each sub-folder into the field of its name', async () => {
    const key = { type: 'apiKey', in: 'header', name: 'key' };
    const get = (schema) => ({ get: { responses: { 200: { schema } } } });
    const folder = writeFiles({
      'api.yaml': v2(undefined, { tags: [{ name: 'a' }] }),
      'paths/a.yaml': { '/a': get({ $ref: '#/definitions/Pet' }) },
      'paths/more/b.json': { '/b': get({ $ref: '../../definitions/pet.yml#/Pet' }) },
      'paths/empty.yaml': '# Nothing yet',
      'paths/README.md': 'Not read',
      'paths/.draft.yaml': ': [',
      'definitions/pet.yml': { Pet: listOf({ $ref: '#/Tag' }), Tag: STRING },
      'parameters/p.yaml': { page: { name: 'page', in: 'query' } },
      'responses/r.yaml': { Gone: { description: 'Gone' } },
      'securityDefinitions/s.yaml': { key },
      'security/s.yaml': [{ key: [] }],
      'tags/b.yaml': { name: 'b' },
      'externalDocs/e.yaml': { url: 'https://shop.example' },
      'other/o.yaml': ': [',
    });
    const pet = { $ref: '#/definitions/Pet' };
    expect(await loadDocument(folder)).toEqual(
      v2(
        { '/a': get(pet), '/b': get(pet) },
        {
          definitions: { Pet: listOf({ $ref: '#/definitions/Tag' }), Tag: STRING },
          parameters: { page: { name: 'page', in: 'query' } },
          responses: { Gone: { description: 'Gone' } },
          securityDefinitions: { key },
          security: [{ key: [] }],
          tags: [{ name: 'a' }, { name: 'b' }],
          externalDocs: { url: 'https://shop.example' },
        },
      ),
    );
  });

  test('merges components by kind', async () => {
    const folder = writeFiles({
      'api.json': v31({}, { components: { schemas: { A: ref('C') } } }),
      'components/b.yaml': { schemas: { B: STRING } },
      'components/schemas/c.yaml': { C: INTEGER },
    });
    expect((await loadDocument(folder)).components).toEqual({
      schemas: { A: ref('C'), B: STRING, C: INTEGER },
    });
  });

  test.for([
    [
      { 'paths/a.yaml': { '/a': {} }, 'paths/b.yaml': { '/a': {} } },
      /"\/a" stands in both .*a\.yaml and .*b\.yaml/,
    ],
    [{ 'paths/a.yaml': { '/main': {} } }, /"\/main" stands in both .*api\.yaml and .*a\.yaml/],
    [
      { 'tags/a.yaml': { name: 't' }, 'tags/b.yaml': [{ name: 't' }] },
      /"t" stands in both .*a\.yaml and .*b\.yaml/,
    ],
    [
      { 'components/a.yaml': { schemas: { P: {} } }, 'components/schemas/b.yaml': { P: {} } },
      /"P" stands in both .*a\.yaml and .*b\.yaml/,
    ],
    [
      { 'paths/a.yaml': { get: {} } },
      /a\.yaml at #\/get: The keys of a file in this folder are paths/,
    ],
    [{ 'definitions/Pet.yaml': STRING }, /Pet\.yaml at #\/type: The keys/],
    [{ 'paths/a.yaml': posting(ref('Nope')) }, /a\.yaml at #\/~1x\/post\/requestBody/],
  ])('names the files at fault: %j', async ([files, message]) => {
    await expect(
      loadDocument(writeFiles({ 'api.yaml': v30({ '/main': {} }), ...files })),
    ).rejects.toThrow(message);
  });

  test('needs a main file', async () => {
    await expect(loadDocument(writeFiles({}))).rejects.toThrow('has no api.yaml');
  });
});

describe('a rule that would have no effect fails at load', () => {
  const security = [{ key: [] }];
  const having = (post) => ({ '/x': { post } });
  const query = (fields) => having({ parameters: [{ name: 'a', in: 'query', ...fields }] });

  test.for([
    ['"Security" must be spelled security', v30(having({ Security: security }))],
    ['"Security" must be spelled security', v30({}, { Security: security })],
    ['"requestbody" must be spelled requestBody', v30(having({ requestbody: json(STRING) }))],
    ['POST /x: The field security stands in responses', v30(having({ responses: { security } }))],
    ['security stands in components', v30({}, { components: { security } })],
    ['Swagger 2.0 has no requestBody', v2(posting(STRING))],
    ['belongs under content', v30(taking({ schema: STRING }))],
    ['"a" belongs under schema', v30(query(INTEGER))],
    ['has the style "pipes"', v30(query({ style: 'pipes', schema: listOf(STRING) }))],
    ['has the collectionFormat "comma"', v2(query({ type: 'array', collectionFormat: 'comma' }))],
    ['POST /x: x-role stands on the path', v30({ '/x': { 'x-role': 'owner', post: {} } })],
  ])('%s', async ([message, apiDoc]) => {
    const plugins = { 'x-role': () => () => {} };
    await expect(fromOpenAPI({ apiDoc, plugins })).rejects.toThrow(message);
  });
});
