import { describe, expect, test } from 'vitest';
import { INTEGER, json, listOf, objectOf, ref, STRING, v2, v30, v31 } from './documents.js';
import { bodyProblems, JSON_TYPE, problems, serve } from './support.js';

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
    expect(await check(nest(90, { name: 'c' }))).toHaveLength(100);
  });
});

test('no more than 100 problems are listed', async () => {
  const check = await bodyProblems({ ...listOf(ref('Named')), uniqueItems: true }, { Named });
  const listed = await check(Array.from({ length: 100_000 }, (_, n) => ({ n })));
  expect([listed.length, listed[0]]).toEqual([100, 'body/0/name is required']);
});

describe('a discriminator', () => {
  const propertyName = 'kind';
  const Base = objectOf({ kind: STRING }, { required: ['kind'] });
  const cat = objectOf({ lives: INTEGER }, { required: ['lives'] });
  const dog = objectOf({ bark: STRING }, { required: ['bark'] });
  const oneOf = [ref('Cat'), ref('Dog')];
  const heirs = { Cat: { allOf: [ref('Pet'), cat] }, Dog: { allOf: [ref('Pet'), dog] } };
  const tagged = (schema, kind) => ({ allOf: [schema, objectOf({ kind: { enum: [kind] } })] });

  test.for([
    ['names', { Pet: { oneOf, discriminator: { propertyName } }, Cat: cat, Dog: dog }, 'Cat'],
    [
      'a mapping',
      {
        Pet: {
          anyOf: oneOf,
          discriminator: { propertyName, mapping: { c: 'Cat', d: ref('Dog').$ref } },
        },
        Cat: cat,
        Dog: dog,
      },
      'c',
    ],
    [
      'enums',
      { Pet: { oneOf: [tagged(cat, 'c'), tagged(dog, 'd')], discriminator: { propertyName } } },
      'c',
    ],
    [
      'numbers',
      {
        Pet: { oneOf, discriminator: { propertyName, mapping: { 1: 'Cat' } } },
        Cat: tagged(cat, 1),
        Dog: dog,
      },
      1,
    ],
    ['heirs', { Pet: { ...Base, discriminator: { propertyName } }, ...heirs }, 'Cat'],
    [
      'heirs that it also lists',
      { Pet: { ...Base, oneOf, discriminator: { propertyName } }, ...heirs },
      'Cat',
    ],
    [
      'nullable',
      { Pet: { oneOf, nullable: true, discriminator: { propertyName } }, Cat: cat, Dog: dog },
      'Cat',
    ],
  ])('by %s reports only the chosen branch', async ([, schemas, kind]) => {
    const check = await bodyProblems(listOf(ref('Pet')), schemas);
    expect(await check([{ kind, lives: 9, bark: 'both would pass' }])).toEqual([]);
    expect(await check([{ kind, lives: 'nine' }])).toEqual(['body/0/lives must be integer']);
    expect(await check([{ kind: 'Fish' }])).toEqual([
      expect.stringMatching(/^body\/0\/kind must be one of/),
    ]);
    expect(await check([{ lives: 9 }])).toEqual(['body/0/kind is required']);
    expect(await check([5])).toEqual(['body/0 must be object']);
  });

  test('makes no choice when an heir is asked for by name', async () => {
    const check = await bodyProblems(ref('Cat'), {
      Pet: { ...Base, oneOf, discriminator: { propertyName } },
      ...heirs,
    });
    expect(await check({ kind: 'Cat' })).toEqual(['body/lives is required']);
  });

  test('works in Swagger 2.0', async () => {
    const pet = { $ref: '#/definitions/Pet' };
    const definitions = { Pet: { ...Base, discriminator: 'kind' }, Cat: { allOf: [pet, cat] } };
    const call = await serve(
      v2(
        { '/x': { post: { parameters: [{ name: 'pet', in: 'body', schema: pet }] } } },
        { definitions },
      ),
    );
    expect(problems(await call('POST /x', { headers: JSON_TYPE, body: { kind: 'Cat' } }))).toEqual([
      'body/lives is required',
    ]);
    expect((await call('POST /x', { body: { kind: 'Pet' } })).status).toBe(200);
  });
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

describe.for(['$dynamicRef', '$recursiveRef'])('%s', (keyword) => {
  const dynamic = { [keyword]: '#' };
  const schemas = { Tree: objectOf({ sub: listOf(dynamic) }), Named };
  const inBody = (schema) => ({ requestBody: json(schema) });

  test.for([
    ['a body', inBody(dynamic)],
    ['a component', inBody(objectOf({ tree: ref('Tree') }))],
    ['a $ref', inBody({ ...ref('Named'), ...dynamic })],
    ['a branch', inBody({ anyOf: [Named, { type: 'null', ...dynamic }] })],
    ['a parameter', { parameters: [{ name: 'a', in: 'query', schema: dynamic }] }],
    ['an answer', { responses: { 200: json(dynamic) } }],
  ])('in %s fails every call, and says why', async ([, post]) => {
    const call = await serve(v31({ '/x': { post } }, { components: { schemas } }), {
      validateResponses: true,
    });
    for (const body of [{ name: 'a' }, undefined]) {
      const { status, errors } = await call('POST /x', { body });
      expect(status).toBe(500);
      expect(errors[0].cause?.message ?? errors[0].message).toContain(
        `${keyword} is not supported; use $ref`,
      );
    }
  });
});
