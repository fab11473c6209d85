import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { INTEGER, listOf, objectOf, ref, STRING, v2, v31, v32 } from './documents.js';
import { bodyProblems, problems, serve } from './support.js';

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
    expect(await check([5])).toEqual(['body/0 must be object']);
  });

  test('makes no choice when an heir is asked for by name', async () => {
    const check = await bodyProblems(ref('Cat'), {
      Pet: { ...Base, oneOf, discriminator: { propertyName } },
      ...heirs,
    });
    expect(await check({ kind: 'Cat' })).toEqual(['body/lives is required']);
  });

  test('rejects an absent property only where the schemas require it', async () => {
    const Pet = { oneOf, discriminator: { propertyName } };
    const optional = await bodyProblems(ref('Pet'), { Pet, Cat: cat, Dog: { allOf: [Base, dog] } });
    expect(await optional({ lives: 9 })).toEqual([]);
    expect(await optional({ lives: 'nine' })).toEqual(['body/lives must be integer']);
    const required = await bodyProblems(ref('Pet'), { Pet: { ...Base, ...Pet }, ...heirs });
    expect(await required({ lives: 9 })).toEqual(['body/kind is required']);
  });

  test('selects its defaultMapping for an absent or unknown value', async () => {
    const Pet = { oneOf, discriminator: { propertyName, defaultMapping: 'Dog' } };
    const check = await bodyProblems(ref('Pet'), { Pet, Cat: cat, Dog: dog }, v32);
    expect(await check({ lives: 9, bark: 'both would pass' })).toEqual([]);
    expect(await check({ kind: 'Fish' })).toEqual(['body/bark is required']);
    expect(await check({ kind: 'Cat' })).toEqual(['body/lives is required']);
  });

  test('may map a value to a schema that does not exist', async () => {
    const Pet = { oneOf, discriminator: { propertyName, mapping: { f: ref('Fish').$ref } } };
    const check = await bodyProblems(ref('Pet'), { Pet, Cat: cat, Dog: dog });
    expect(await check({ kind: 'Cat' })).toEqual(['body/lives is required']);
  });

  test('rejects nothing more under not', async () => {
    const Pet = { oneOf, discriminator: { propertyName } };
    const check = await bodyProblems({ not: ref('Pet') }, { Pet, Cat: cat, Dog: dog });
    expect(await check({ kind: 'Cat', lives: 9, bark: 'two branches' })).toEqual([]);
    expect(await check({ kind: 'Cat', lives: 9 })).toHaveLength(1);
  });

  test('counts the properties of either path as evaluated', async () => {
    const Pet = { ...objectOf({ kind: STRING }), oneOf, discriminator: { propertyName } };
    const schema = { ...ref('Pet'), unevaluatedProperties: false };
    const check = await bodyProblems(schema, { Pet, Cat: cat, Dog: dog }, v31);
    expect(await check({ kind: 'Cat', lives: 9 })).toEqual([]);
    expect(await check({ kind: 'Fish', lives: 9 })).toEqual([]);
    expect(await check({ kind: 'Cat', lives: 9, fins: 2 })).toEqual(['body/fins is not allowed']);
  });
});

describe('a discriminator on a parent', () => {
  const pet = { $ref: '#/definitions/Pet' };
  const Pet = objectOf({ kind: STRING }, { required: ['kind'], discriminator: 'kind' });
  const dog = objectOf({ age: INTEGER }, { required: ['age'] });
  const Dog = { allOf: [pet, dog] };
  const Puppy = { allOf: [{ $ref: '#/definitions/Dog' }, { required: ['mother'] }] };

  async function swagger(definitions, schema = pet, options = {}) {
    const parameters = [{ name: 'pet', in: 'body', schema }];
    const onWarning = expect.unreachable;
    const apiDoc = v2({ '/x': { post: { parameters } } }, { definitions });
    const call = await serve(apiDoc, { onWarning, ...options });
    return async (body) => problems(await call('POST /x', { body }));
  }

  test.each([
    [{ kind: 'Dog', age: 3 }, []],
    [{ kind: 'Pet' }, []],
    [{ kind: 'Dog', age: 'old' }, ['body/age must be integer']],
    [{ kind: 'Dog' }, ['body/age is required']],
    [{ kind: 'Puppy' }, ['body/age is required', 'body/mother is required']],
    [{ kind: 'Fish' }, ['body/kind must be one of "Dog","Puppy","Pet"']],
    [{ age: 3 }, ['body/kind is required']],
  ])('validates %j against its heir in Swagger 2.0', async (body, issues) => {
    expect(await (await swagger({ Pet, Dog, Puppy }))(body)).toEqual(issues);
  });

  test('selects by an enum or an extension, and allows the other values of its own enum', async () => {
    const check = await swagger({
      Pet: { ...Pet, properties: { kind: { enum: ['dog', 'cat', 'fish'] } } },
      Dog: { allOf: [pet, dog, objectOf({ kind: { enum: ['dog'] } })] },
      Puppy,
      Cat: { allOf: [pet], required: ['lives'], 'x-ms-discriminator-value': 'cat' },
    });
    expect(await check({ kind: 'dog' })).toEqual(['body/age is required']);
    expect(await check({ kind: 'cat' })).toEqual(['body/lives is required']);
    expect(await check({ kind: 'fish' })).toEqual([]);
  });

  test('works inside arrays, allows null, and makes no choice for an heir that is named', async () => {
    const definitions = { Pet: { ...Pet, 'x-nullable': true }, Dog };
    const check = await swagger(definitions, listOf(pet));
    expect(await check([null, { kind: 'Dog' }])).toEqual(['body/1/age is required']);
    const named = await swagger(definitions, { $ref: '#/definitions/Dog' });
    expect(await named({ kind: 'any', age: 3 })).toEqual([]);
  });

  test('is a hint in Swagger 2.0 on request', async () => {
    const check = await swagger({ Pet, Dog }, pet, { discriminator: 'hint' });
    expect(await check({ kind: 'Dog' })).toEqual([]);
  });

  test.each([
    [undefined, [], [expect.stringMatching(/of Pet is only a hint.*discriminator: 'strict'/)]],
    ['hint', [], []],
    ['strict', ['body/age is required'], []],
  ])('follows the option %s in OpenAPI 3', async (discriminator, issues, warnings) => {
    const schemas = {
      Pet: { ...Pet, discriminator: { propertyName: 'kind', mapping: { d: 'Dog' } } },
      Dog: { allOf: [ref('Pet'), dog] },
    };
    const seen = [];
    const options = { discriminator, onWarning: (message) => seen.push(message) };
    const check = await bodyProblems(ref('Pet'), schemas, v31, options);
    expect([await check({ kind: 'd' }), seen]).toEqual([issues, warnings]);
  });
});

test('whatever passes without the discriminators passes with them', async () => {
  const names = ['A', 'B', 'C'];
  const tag = fc.constantFrom(...names, 'a', 'b', 1);
  const reference = fc.constantFrom(...names).map(ref);
  const discriminator = fc.record(
    {
      propertyName: fc.constant('kind'),
      mapping: fc.dictionary(tag.map(String), fc.constantFrom(...names), { maxKeys: 2 }),
    },
    { requiredKeys: ['propertyName'] },
  );
  const kind = fc.oneof(
    fc.constant(STRING),
    fc.record({ enum: fc.uniqueArray(tag, { minLength: 1, maxLength: 2 }) }),
  );
  const object = fc.record(
    {
      properties: fc.record({ kind, n: fc.constantFrom(INTEGER, STRING) }, { requiredKeys: [] }),
      required: fc.subarray(['kind', 'n']),
      discriminator,
    },
    { requiredKeys: ['properties'] },
  );
  const child = object.map((own) => ({ allOf: [ref('Parent'), own] }));
  const branches = fc.uniqueArray(reference, { minLength: 2, selector: ({ $ref }) => $ref });
  const union = fc.oneof(
    fc.record({ oneOf: branches, discriminator }),
    fc.record({ anyOf: branches, discriminator }),
  );
  const root = fc.oneof(
    union,
    fc.constant(ref('Parent')),
    fc.record({ not: union }),
    fc.record({ oneOf: fc.tuple(union, reference) }),
  );
  const component = fc.oneof(object, child);
  const schemas = fc.record({
    Root: root,
    Parent: object,
    A: component,
    B: component,
    C: component,
  });
  const body = fc.record({ kind: tag, n: fc.constantFrom(1, 'x') }, { requiredKeys: [] });

  const seen = { accepted: 0, rejected: 0 };
  const property = fc.asyncProperty(
    schemas,
    fc.array(body, { minLength: 8 }),
    async (all, bodies) => {
      const text = JSON.stringify(all);
      const stripped = JSON.parse(text, (key, value) =>
        key === 'discriminator' ? undefined : value,
      );
      const without = await bodyProblems(ref('Root'), stripped, v31);
      const withThem = await bodyProblems(ref('Root'), JSON.parse(text), v31, {
        discriminator: 'hint',
      });
      for (const value of bodies) {
        const passes = (await without(value)).length === 0;
        seen[passes ? 'accepted' : 'rejected']++;
        if (passes) expect(await withThem(value)).toEqual([]);
      }
    },
  );
  await fc.assert(property, { seed: 16, numRuns: 100 });
  expect(Math.min(seen.accepted, seen.rejected)).toBeGreaterThan(200);
});
