import { describe, expect, test } from 'vitest';
import { typeLabel } from '../views/fields.js';
import { fieldsOf, limitsOf } from './fields.js';
import { sampleOf } from './sample.js';
import { Schemas } from './schemas.js';

const ref = (name) => ({ $ref: `#/definitions/${name}` });
const text = { type: 'string' };
const schemas = new Schemas({
  definitions: {
    Node: { properties: { name: text, parent: ref('Node'), children: { items: ref('Node') } } },
    Base: {
      required: ['id'],
      properties: { id: { type: 'integer', readOnly: true }, pin: { ...text, writeOnly: true } },
      example: { id: 5 },
    },
    Cat: { allOf: [ref('Base'), { required: ['lives'], properties: { lives: { default: 9 } } }] },
    Colour: { type: 'string', enum: ['red', 'blue'] },
    Count: { type: 'integer' },
    Shape: { properties: { kind: text }, oneOf: [ref('Square'), ref('Circle')] },
    Square: { allOf: [ref('Shape')], properties: { side: ref('Count') } },
    Circle: { allOf: [ref('Shape')], properties: { radius: ref('Count') } },
    Loop: ref('Loop'),
    Knot: { allOf: [ref('Knot')], properties: { a: text } },
    Json: { oneOf: [{ items: ref('Json') }, text] },
    'a/b c': { properties: { ok: { type: 'boolean' } } },
  },
});

const outline = (schema, direction) =>
  fieldsOf(schemas, schema, direction).map(
    ({ name, depth, required }) => `${'-'.repeat(depth)}${name}${required ? '!' : ''}`,
  );

describe('fields', () => {
  test.each([
    ['a recursive schema', ref('Node'), ['name', 'parent', 'children']],
    ['allOf', ref('Cat'), ['id!', 'pin', 'lives!']],
    ['a subtype', ref('Circle'), ['kind', 'radius']],
    ['a reference to itself', ref('Loop'), []],
    ['an allOf of itself', ref('Knot'), ['a']],
    ['an escaped name', ref('a~1b%20c'), ['ok']],
    ['a missing target', ref('constructor'), []],
    [
      'nested objects',
      { properties: { a: { items: { properties: { b: text } } }, c: true } },
      ['a', '-b', 'c'],
    ],
    ['a nullable object', { anyOf: [ref('Knot'), { type: 'null' }] }, ['a']],
    [
      'alternatives',
      { oneOf: [ref('Cat'), { title: 'Dog', properties: { a: text } }] },
      ['option 1', 'Dog', '-a'],
    ],
    ['a map', { additionalProperties: { properties: { a: text } } }, ['any key', '-a']],
  ])('of %s', (_name, schema, expected) => {
    expect(outline(schema)).toEqual(expected);
  });

  test('follow the direction of the body', () => {
    expect(outline(ref('Cat'), 'request')).toEqual(['pin', 'lives!']);
    expect(outline(ref('Cat'), 'response')).toEqual(['id!', 'lives!']);
  });
});

test.each([
  [ref('Node'), { name: 'string', children: [] }],
  [ref('Cat'), { pin: 'string', lives: 9 }],
  [ref('Colour'), 'red'],
  [ref('Json'), []],
  [ref('Shape'), { kind: 'string', side: 1 }],
  [ref('Circle'), { kind: 'string', radius: 1 }],
  [{ anyOf: [ref('Count'), text] }, 1],
  [{ type: ['null', 'string'], format: 'date' }, '2030-01-31'],
  [{ anyOf: [{ type: 'null' }, { type: 'boolean' }] }, true],
  [{ type: 'string', minLength: 8 }, 'stringxx'],
  [{ type: 'string', maxLength: 2 }, 'st'],
  [{ type: 'integer', minimum: 5, exclusiveMinimum: true }, 6],
  [{ type: 'integer', exclusiveMaximum: 0 }, -1],
  [{ type: 'number', exclusiveMinimum: 0, exclusiveMaximum: 1 }, 0.5],
  [{ type: 'integer', minimum: 7, multipleOf: 5 }, 10],
  [{ prefixItems: [text, { const: 0 }] }, ['string', 0]],
  [{ type: 'string', examples: ['first', 'second'] }, 'first'],
])('the sample request for %j is %j', (schema, expected) => {
  expect(sampleOf(schemas, schema, 'request')).toEqual(expected);
});

test('schemas that all refer to each other give a sample of modest size', () => {
  const names = Array.from({ length: 40 }, (_, index) => `S${index}`);
  const each = () => ({
    required: names,
    properties: Object.fromEntries(names.map((name) => [name, ref(name)])),
  });
  const tangle = new Schemas({
    definitions: Object.fromEntries(names.map((name) => [name, each()])),
  });
  expect(JSON.stringify(sampleOf(tangle, ref('S0'))).length).toBeLessThan(10_000);
  expect(fieldsOf(tangle, ref('S0'))).toHaveLength(40);
});

test.each([
  [{ items: ref('Node') }, 'array of <a href="?schema=Node">Node</a>'],
  [{ allOf: [ref('Cat')], nullable: true }, '<a href="?schema=Cat">Cat</a> or null'],
  [ref('Colour'), 'string'],
  [{ type: ['integer', 'null'], format: 'int64' }, 'integer <small>int64</small> or null'],
  [{ oneOf: [text, { ...text, format: '' }, { type: 'number' }] }, 'string or number'],
  [{ type: 'file' }, 'file'],
  [{}, 'any'],
])('the type of %j reads %s', (schema, expected) => {
  expect(typeLabel(schemas, schema).markup).toBe(expected);
});

test('limits read alike in every version', () => {
  const expected = [['Above', ['0']]];
  expect(limitsOf(schemas, { minimum: 0, exclusiveMinimum: true })).toEqual(expected);
  expect(limitsOf(schemas, { exclusiveMinimum: 0, maximum: Number.MAX_SAFE_INTEGER })).toEqual(
    expected,
  );
  expect(limitsOf(schemas, { items: ref('Colour') })).toEqual([['One of', ['red', 'blue']]]);
});
