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

  test('on a parent without oneOf selects no child, in Swagger 2.0 too', async () => {
    const parent = objectOf({ kind: { enum: ['cat', 'dog'] } }, { required: ['kind'] });
    const Pet = { ...parent, discriminator: { propertyName } };
    const check = await bodyProblems(ref('Pet'), { Pet, Cat: heirs.Cat });
    expect(await check({ kind: 'cat' })).toEqual([]);
    expect(await check({ kind: 'fish' })).toEqual(['body/kind must be one of "cat","dog"']);

    const pet = { $ref: '#/definitions/Pet' };
    const definitions = { Pet: { ...Base, discriminator: 'kind' }, Cat: { allOf: [pet, cat] } };
    const parameters = [{ name: 'pet', in: 'body', schema: pet }];
    const call = await serve(v2({ '/x': { post: { parameters } } }, { definitions }));
    expect((await call('POST /x', { body: { kind: 'Cat' } })).status).toBe(200);
    expect(problems(await call('POST /x', { body: { kind: 1 } }))).toEqual([
      'body/kind must be string',
    ]);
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
      const withThem = await bodyProblems(ref('Root'), JSON.parse(text), v31);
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
