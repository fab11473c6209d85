import { describe, expect, test } from 'vitest';
import { INTEGER, json, listOf, objectOf, ref, STRING, v30, v31 } from './documents.js';
import { bodyProblems, problems, serve } from './support.js';

const Named = objectOf({ name: STRING }, { required: ['name'] });

test.for([
  ['nullable with a type', { ...STRING, nullable: true }, [null, 'a'], [1]],
  ['nullable with an enum', { ...STRING, enum: ['a'], nullable: true }, [null, 'a'], ['b']],
  ['nullable beside allOf', { allOf: [ref('Named')], nullable: true }, [null, { name: 'a' }], [{}]],
  ['nullable beside $ref', { ...ref('Named'), nullable: true }, [null, { name: 'a' }], [1]],
  ['nullable beside oneOf', { oneOf: [STRING, INTEGER], nullable: true }, [null, 1], [true]],
  ['nullable alone', { nullable: true }, [null, 1], []],
  ['x-nullable', { ...STRING, 'x-nullable': true }, [null], [1]],
  ['nullable: false', { ...ref('Named'), nullable: false }, [{ name: 'a' }], [null]],
  ['a boolean exclusiveMinimum', { minimum: 0, exclusiveMinimum: true }, [1], [0]],
  ['exclusiveMaximum: false', { maximum: 5, exclusiveMaximum: false }, [5], [6]],
  ['a limit in quotes', { maximum: '5' }, [5], [6]],
  ['a numeric exclusiveMaximum', { exclusiveMaximum: 5 }, [4], [5]],
  ['an unknown format', { ...STRING, format: 'colour' }, ['a'], [1]],
  ['the usual formats', { ...STRING, format: 'date' }, ['2024-02-29'], ['2023-02-29']],
  [
    'keys without a rule',
    { ...INTEGER, example: 'a', 'x-a': { type: 1 }, xml: {}, id: 'a', $async: true },
    [1],
    ['a'],
  ],
  ['a pattern with needless escapes', { pattern: '^\\_\\:$' }, ['_:'], ['a']],
  ['a pattern for Unicode', { pattern: '^\\p{L}$' }, ['é'], ['1']],
  ['a decimal multipleOf', { multipleOf: 0.01 }, [19.99, 0.07], [0.001]],
  [
    'a tuple in items',
    { items: [STRING, INTEGER], additionalItems: false },
    [['a', 1]],
    [[1], ['a', 1, 2]],
  ],
  ['required on a property', objectOf({ a: { ...STRING, required: true } }), [{ a: 'a' }], [{}]],
  [
    'names that objects inherit',
    objectOf({ toString: STRING }, { required: ['constructor'] }),
    [{ constructor: 1 }],
    [{ a: 1 }],
  ],
  [
    'uniqueItems',
    { uniqueItems: true },
    [[1, '1', { a: 1 }]],
    [
      [
        { a: 1, b: 2 },
        { b: 2, a: 1 },
      ],
    ],
  ],
  ['a number in JSON', objectOf({ qty: INTEGER }), [{ qty: 2 }], [{ qty: '2' }, { qty: 2 ** 53 }]],
  ['a list in JSON', listOf(STRING), [['a']], ['a']],
  ['a type list', { type: ['string', 'null'] }, [null], [1]],
  ['false', objectOf({ a: false, b: true }), [{ b: 1 }], [{ a: 1 }]],
  [
    'a condition',
    JSON.parse('{"if":{"required":["a"]},"then":{"required":["b"]}}'),
    [{}, { a: 1, b: 1 }],
    [{ a: 1 }],
  ],
  [
    'unevaluatedProperties',
    { allOf: [ref('Named')], unevaluatedProperties: false },
    [{ name: 'a' }],
    [{ name: 'a', b: 1 }],
  ],
])('%s', async ([, schema, good, bad]) => {
  for (const version of [v30, v31]) {
    const check = await bodyProblems(schema, { Named }, version);
    for (const body of good) expect(await check(body)).toEqual([]);
    for (const body of bad) expect(await check(body)).not.toEqual([]);
  }
});

test('a nullable schema reports only its own problems', async () => {
  const check = await bodyProblems({ allOf: [ref('Named')], nullable: true }, { Named });
  expect(await check({ name: 1 })).toEqual(['body/name must be string']);
});

test('a rule beside $ref counts in 3.1 alone', async () => {
  const schema = { ...ref('Text'), maxLength: 1 };
  expect(await (await bodyProblems(schema, { Text: STRING }, v30))('ab')).toEqual([]);
  expect(await (await bodyProblems(schema, { Text: STRING }, v31))('ab')).toEqual([
    'body must not have more than 1 characters',
  ]);
});

test('a problem points at its property', async () => {
  const check = await bodyProblems(
    objectOf({ size: { enum: ['S', 'M'] } }, { required: ['a/b'], additionalProperties: false }),
  );
  expect(await check({ size: 'L', '~': 1 })).toEqual([
    'body/a~1b is required',
    'body/~0 is not allowed',
    'body/size must be one of "S","M"',
  ]);
});

test('custom formats check text and numbers, and replace the usual ones', async () => {
  const formats = { even: (value) => value % 2 === 0, email: (value) => value.endsWith('@shop') };
  const check = await bodyProblems(
    objectOf({ n: { ...INTEGER, format: 'even' }, to: { ...STRING, format: 'email' } }),
    {},
    v30,
    { formats },
  );
  expect(await check({ n: 2, to: 'a@shop' })).toEqual([]);
  expect(await check({ n: 3, to: null })).toEqual([
    'body/n must match format "even"',
    'body/to must be string',
  ]);
});

test('an async format fails the call, and lets nothing through', async () => {
  const check = await bodyProblems({ format: 'taken' }, {}, v30, {
    formats: { taken: async () => false },
  });
  await expect(check('a')).rejects.toThrow('The format taken cannot be async');
});

test('a bad schema fails its own operations on each call, and no other', async () => {
  const post = (schema) => ({ post: { requestBody: json(schema) } });
  const schemas = {
    Bad: { type: 'int' },
    Holder: objectOf({ bad: ref('Bad'), named: ref('Named') }),
    Named,
  };
  const call = await serve(
    v30(
      { '/a': post(ref('Holder')), '/b': post(listOf(ref('Holder'))), '/c': post(ref('Named')) },
      { components: { schemas } },
    ),
  );
  for (const path of ['/a', '/a', '/b']) {
    const { status, errors } = await call(`POST ${path}`, { body: { a: 1 } });
    expect([status, errors[0].message]).toEqual([
      500,
      expect.stringMatching(`POST ${path} is not valid.* int`),
    ]);
  }
  expect((await call('POST /c', { body: { name: 'a' } })).status).toBe(200);
});

describe('a required readOnly property', () => {
  const id = { ...INTEGER, readOnly: true };
  const schemas = { Id: id, Stored: objectOf({ id }), Needy: { required: ['id', 'name'] } };
  const required = ['id', 'name'];

  test.for([
    objectOf({ id }, { required }),
    objectOf({ id: ref('Id') }, { required }),
    objectOf({ id: { allOf: [ref('Id')], nullable: true } }, { required }),
    objectOf({ id: { ...ref('Needy'), readOnly: true } }, { required }),
    { allOf: [ref('Stored'), { required }] },
    { allOf: [ref('Needy'), ref('Stored')] },
    { allOf: [ref('Stored')], required, nullable: true },
  ])('may be missing from a request: %j', async (schema) => {
    const check = await bodyProblems(listOf(schema), schemas);
    expect(await check([{}])).toEqual(['body/0/name is required']);
  });

  test('excuses no other object', async () => {
    const check = await bodyProblems(objectOf({ id, part: ref('Needy') }), schemas);
    expect(await check({ part: { name: 'a' } })).toEqual(['body/part/id is required']);
  });
});

describe('a recursive schema', () => {
  const nest = (levels, inner) => (levels ? nest(levels - 1, { name: 'a', sub: inner }) : inner);

  test.for([ref('Node'), { allOf: [ref('Node')], nullable: true }])(
    'reports /sub/name through %j',
    async (sub) => {
      const check = await bodyProblems(ref('Node'), {
        Node: { ...Named, properties: { name: STRING, sub } },
      });
      expect(await check(nest(1, { name: 1 }))).toEqual(['body/sub/name must be string']);
      expect(await check(nest(99, { name: 'a' }))).toEqual([]);
      expect(await check(nest(100, { name: 'a' }))).toEqual([
        'body must not be nested more than 100 levels deep',
      ]);
      const abyss = JSON.parse('['.repeat(200_000) + ']'.repeat(200_000));
      expect(await check(abyss)).toEqual(['body must not be nested more than 100 levels deep']);
    },
  );

  test('whose branches all recurse looks at each part once', async () => {
    let looks = 0;
    const branch = (name) =>
      objectOf({ name: { enum: [name], format: 'counted' }, sub: ref('Node') });
    const formats = { counted: () => ++looks > 0 };
    const check = await bodyProblems(
      ref('Node'),
      { Node: { oneOf: [branch('a'), branch('b')] } },
      v30,
      { formats },
    );
    expect(await check(nest(15, { name: 'a' }))).toEqual([]);
    expect(looks).toBe(32);
    // Their paths are long, so fewer than 100 issues fit into the error.
    expect(await check(nest(90, { name: 'c' }))).toHaveLength(52);
  });
});

test('no more than 100 problems are listed', async () => {
  const check = await bodyProblems({ ...listOf(ref('Named')), uniqueItems: true }, { Named });
  const unnamed = (length) => Array.from({ length }, (_, n) => ({ n }));
  expect(await check(unnamed(150))).toHaveLength(100);
  expect(await check(unnamed(100_000))).toEqual(['body/0/name is required']);
});

test.for([
  [1048576, [0, 2097152], [1048577]],
  [0.01, [19.99, -0.07, 0.1 + 0.2, 123456789012.34], [1.000000001, 0.005, 1e-9]],
])('multipleOf %d forgives only the error of floating point', async ([unit, good, bad]) => {
  const check = await bodyProblems({ multipleOf: unit });
  for (const value of good) expect(await check(value)).toEqual([]);
  for (const value of bad) expect(await check(value)).toEqual([`body must be multiple of ${unit}`]);
});

test('a media type makes no file of an object', async () => {
  const Typed = { ...Named, contentMediaType: 'application/json' };
  expect(await (await bodyProblems(Typed, {}, v31))({ a: 1 })).toEqual(['body/name is required']);
  const check = await bodyProblems(objectOf({ a: Typed }), {}, v31);
  expect(await check({ a: 5 })).toEqual(['body/a must be object']);
});

test('an empty enum rejects every value, but only if one is sent', async () => {
  const parameters = [{ name: 'a', in: 'query', schema: { ...STRING, enum: [] } }];
  const call = await serve(v31({ '/x': { get: { parameters } } }));
  expect((await call('GET /x')).status).toBe(200);
  expect(problems(await call('GET /x?a=1'))).toEqual(['query/a is not allowed']);
});

test('a property named __proto__ is validated', async () => {
  const check = await bodyProblems(JSON.parse('{"properties":{"__proto__":{"type":"integer"}}}'));
  expect(await check(JSON.parse('{"__proto__":1}'))).toEqual([]);
  expect(await check(JSON.parse('{"__proto__":"a"}'))).toEqual(['body/__proto__ must be integer']);
});

test('a condition evaluates its properties only if it holds', async () => {
  const schema = { if: objectOf({ a: INTEGER }), unevaluatedProperties: false };
  const check = await bodyProblems(schema, {}, v31);
  expect([await check({ a: 1 }), await check({ a: 'b' })]).toEqual([[], ['body/a is not allowed']]);
});

describe("compile: 'eager'", () => {
  const post = (schema, more?) => ({ post: { requestBody: json(schema), ...more } });
  const schemas = { Bad: objectOf({ n: { type: 'int' }, code: { pattern: '(' } }), Named };
  const apiDoc = v30(
    {
      '/a': post(ref('Bad'), { parameters: [{ name: 'q', in: 'query', schema: { type: 'str' } }] }),
      '/b': post(listOf(ref('Bad'))),
      '/c': post(objectOf({ a: 'string' })),
      '/d': post(ref('Named'), { responses: { 200: json({ minimum: 'low' }) } }),
    },
    { components: { schemas } },
  );
  const placesOf = async (options) => {
    const { message } = await serve(apiDoc, { compile: 'eager', ...options }).catch((e) => e);
    return message
      .split('\n')
      .slice(1)
      .map((line) => line.trim().split(': ')[0]);
  };

  test('fails at load, and names every place once', async () => {
    expect(await placesOf({})).toEqual([
      'POST /a at /parameters/0/schema',
      '#/components/schemas/Bad/properties/n',
      '#/components/schemas/Bad/properties/code',
      'POST /c at /requestBody/content/application~1json/schema',
    ]);
  });

  test('compiles only what is validated', async () => {
    expect(await placesOf({ validateRequests: false, validateResponses: true })).toEqual([
      'POST /d at /responses/200/content/application~1json/schema',
    ]);
    const check = await bodyProblems(ref('Named'), schemas, v30, { compile: 'eager' });
    expect(await check({})).toEqual(['body/name is required']);
  });
});

test('patternProperties after a branch that fails gives issues, and no error', async () => {
  const schema = {
    if: { required: ['a'] },
    // biome-ignore lint/suspicious/noThenProperty: it is a keyword of JSON Schema
    then: { additionalProperties: INTEGER },
    patternProperties: { '^a': INTEGER },
  };
  const issuesOf = await bodyProblems(schema, {}, v31);
  expect(await issuesOf({ a: 1, b: 'x' })).toEqual(['body/b must be integer']);
});

test.each([
  [{ prefixItems: [true], contains: STRING }, false, [1, 'x'], [1, 2, 'x'], '/1 is not allowed'],
  [
    { contains: true, minContains: 0, maxItems: 1 },
    false,
    [1],
    [1, 2],
    ' must not have more than 1 items',
  ],
  [
    { anyOf: [{ items: STRING }, true] },
    { type: 'boolean' },
    ['x'],
    ['x', false],
    '/0 must be boolean',
  ],
  [{ if: { prefixItems: [{ const: 'a' }] } }, false, ['a'], ['b'], '/0 is not allowed'],
  [{ if: { maxItems: 1 }, else: ref('Pair') }, false, [1, 2], [1], '/0 is not allowed'],
  [
    { oneOf: [{ minItems: 2, unevaluatedItems: true }, { maxItems: 1 }] },
    STRING,
    [1, 2],
    [1],
    '/0 must be string',
  ],
  [{ ...ref('Pair'), not: { items: STRING } }, false, [1, 2], [1, 2, 3], '/2 is not allowed'],
])(
  '%j evaluates only the items that it matches',
  async (schema, unevaluatedItems, good, bad, issue) => {
    const Pair = { prefixItems: [true, true] };
    const check = await bodyProblems({ ...schema, unevaluatedItems }, { Pair }, v31);
    expect([await check(good), await check(bad)]).toEqual([[], [`body${issue}`]]);
  },
);
