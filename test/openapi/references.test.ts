import { join } from 'node:path';
import { fromOpenAPI, loadDocument, toOpenAPI } from 'one-track-openapi';
import { describe, expect, test } from 'vitest';
import { writeFiles } from '../support/processes.js';
import { INTEGER, json, listOf, objectOf, ref, STRING, taking, v31 } from './documents.js';
import { bodyProblems, callerOf, problems, routerOf, serve } from './support.js';

const checkOf = (schema, schemas = {}) => bodyProblems(schema, schemas, v31);

describe('a relative $id', () => {
  test('is resolved against the ids around it', async () => {
    const check = await checkOf({
      $id: 'https://shop.example/a/order',
      ...objectOf({ qty: { $ref: 'parts/qty' }, to: { $ref: '/a/parts/address#zip' } }),
      $defs: {
        parts: {
          $id: 'parts/',
          $defs: {
            qty: { $id: 'qty', ...INTEGER },
            address: { $id: 'address', $defs: { zip: { $anchor: 'zip', ...STRING } } },
          },
        },
      },
    });
    expect(await check({ qty: 'a', to: 1 })).toEqual([
      'body/qty must be integer',
      'body/to must be string',
    ]);
  });

  test('needs no absolute one, and does not count inside an example', async () => {
    const check = await checkOf(
      { $ref: 'schemas/pet' },
      {
        Decoy: { examples: [{ $id: 'schemas/tag' }] },
        Pet: { $id: 'schemas/pet', ...objectOf({ tag: { $ref: 'tag' } }) },
        Tag: { $defs: { deep: { $defs: { tag: { $id: 'schemas/tag', ...STRING } } } } },
      },
    );
    expect(await check({ tag: 1 })).toEqual(['body/tag must be string']);
  });

  test('is found in another file', async () => {
    const folder = writeFiles({
      'api.yaml': v31(taking(json({ $ref: 'models/pet.json' }))),
      'models/pet.json': {
        ...objectOf({ age: { $ref: 'age' } }),
        $defs: { age: { $id: 'age', ...INTEGER } },
      },
    });
    const call = callerOf(await fromOpenAPI({ apiDoc: join(folder, 'api.yaml') }));
    expect(problems(await call('POST /x', { body: { age: 'a' } }))).toEqual([
      'body/age must be integer',
    ]);
  });
});

test('a schema that was pasted into a document still finds its own parts', async () => {
  const Node = {
    ...objectOf({ n: { $ref: '#/$defs/n' }, next: { $ref: '#' } }),
    $defs: { n: INTEGER },
  };
  const check = await checkOf(ref('Node'), { Node });
  expect(await check({ next: { n: 'a' } })).toEqual(['body/next/n must be integer']);
});

describe('$dynamicRef', () => {
  const pageOf = (id, item) => ({
    $id: id,
    $ref: 'page',
    $defs: { item: { $dynamicAnchor: 'item', ...item } },
  });
  const schemas = {
    Page: {
      $id: 'page',
      ...objectOf({ items: listOf({ $dynamicRef: '#item' }), total: ref('Count') }),
      $defs: { item: { $dynamicAnchor: 'item' } },
    },
    Count: INTEGER,
    Names: pageOf('names', STRING),
    Counts: pageOf('counts', ref('Count')),
  };
  const body = objectOf({ any: ref('Page'), names: ref('Names'), counts: ref('Counts') });
  const apiDoc = v31(taking(json(body)), { components: { schemas } });

  test.for([
    ['as it is', () => apiDoc],
    ['loaded', () => loadDocument(apiDoc)],
    ['exported', async () => toOpenAPI(await routerOf(apiDoc))],
  ])('names the anchor of the outermost schema: %s', async ([, make]) => {
    const call = await serve(await make());
    const page = { items: ['a', 1] };
    expect(
      problems(await call('POST /x', { body: { any: page, names: page, counts: page } })),
    ).toEqual(['body/names/items/1 must be string', 'body/counts/items/0 must be integer']);
  });

  test('copies only the schemas that depend on the scope', async () => {
    const names = Object.keys((await loadDocument(apiDoc)).components.schemas);
    expect(names.filter((name) => /^(Page|Count)(_|$)/.test(name))).toEqual([
      'Page',
      'Count',
      'Page_2',
      'Page_3',
    ]);
  });

  test('that names nothing fails only its own operation', async () => {
    const post = (schema) => ({ post: { requestBody: json(schema) } });
    const call = await serve(v31({ '/a': post({ $dynamicRef: '#lost' }), '/b': post({}) }));
    expect((await call('POST /a')).errors[0].message).toContain('"#lost" names no schema');
    expect((await call('POST /b')).status).toBe(200);
  });
});

test.for([
  [{ $dynamicAnchor: 'node' }, { $dynamicRef: '#node' }],
  [{ $recursiveAnchor: true }, { $recursiveRef: '#' }],
])('a schema extends a recursive one through %j', async ([anchor, reference]) => {
  const check = await checkOf(objectOf({ plain: ref('Tree'), named: ref('NamedTree') }), {
    Tree: { ...anchor, ...objectOf({ kids: listOf(reference) }) },
    NamedTree: { ...anchor, ...ref('Tree'), required: ['name'] },
  });
  const tree = { name: 'a', kids: [{ kids: [1] }] };
  expect(await check({ plain: tree, named: tree })).toEqual([
    'body/plain/kids/0/kids/0 must be object',
    'body/named/kids/0/kids/0 must be object',
    'body/named/kids/0/name is required',
  ]);
});
