import { toStandardJsonSchema } from '@valibot/to-json-schema';
import fc from 'fast-check';
import Joi from 'joi';
import RouteManager, { respond } from 'one-track';
import { fromOpenAPI } from 'one-track-openapi';
import validate from 'one-track-validate';
import * as v from 'valibot';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { exported } from './support.js';

const UUID = '0b9f1c1e-7a52-4c1d-9f0e-3d2a6b8c4e10';
const DATES = [
  '2024-02-29',
  '2023-06-31',
  '2024-02-29T08:30',
  '2024-02-29T08:30:00Z',
  '2024-02-29T08:30:00.000+0100',
  'Feb 29, 2024',
];
const EMAILS = ['a@shop.com', 'é@bücher.com', 'a@shop-.com', "a'b@shop.com", 'nobody'];
const URLS = ['https://shop.com/a', 'https://shop.com/é b', 'urn:a:b', '/a', 'https://a.com/%zz'];
const WORDS = ['', 'a', 'ab', 'AB', 'abc', 'aBc', 'a\nb', 'a-c', '12', 'abcde', 'É'];
const NUMBERS = [-1, 0, 1, 2.5, 7, 100];
const string = (...actions) => v.pipe(v.string(), ...actions);

// Each leaf is a schema with values near its edges. `isQuery` asks for one that converts a string.
const LIBRARIES = {
  Zod: {
    leaves: (isQuery) => [
      [z.string().min(1).max(3), WORDS],
      [z.string().regex(/^[a-c]+$/i), WORDS],
      [z.string().regex(/^b$/m).regex(/a.b/s), WORDS],
      [z.string().regex(/^[^a]é?$/i), WORDS],
      [z.enum(['a', '12']), WORDS],
      [z.email(), EMAILS],
      [z.url(), URLS],
      [z.uuid(), [UUID, 'a']],
      [z.ipv6(), ['::1', '::ffff:10.0.0.1', 'a']],
      [z.iso.datetime({ offset: true }), DATES],
      [z.iso.duration(), ['P1D', 'PT0.5S', 'a']],
      [z.coerce.date(), [...DATES, 1e12]],
      [z.coerce.bigint(), ['12', 7]],
      [z.coerce.number().int().min(0).max(7), NUMBERS],
      [isQuery ? z.stringbool() : z.boolean(), [true, false]],
      [z.string().catch('a'), WORDS],
      [z.any(), WORDS],
    ],
    array: (item) => z.array(item).max(2),
    object: (fields, isStrict) => (isStrict ? z.strictObject(fields) : z.object(fields)),
    union: (options) => z.union(options),
    nullable: (schema) => schema.nullable(),
    field: (schema, isRequired) => (isRequired ? schema : schema.optional()),
    whole: (schema) => schema,
  },
  Joi: {
    leaves: () => [
      [Joi.string().max(3), WORDS],
      [Joi.string().allow(''), WORDS],
      [Joi.string().min(3).allow('', 'a'), WORDS],
      [Joi.string().pattern(/^[a-c]+$/i), WORDS],
      [Joi.string().pattern(/B/i, { invert: true }), WORDS],
      [Joi.string().valid('ab', 'a-c').insensitive(), WORDS],
      [Joi.string().valid('a', '12'), WORDS],
      [Joi.string().email(), EMAILS],
      [Joi.string().uri(), URLS],
      [Joi.string().uri({ allowRelative: true }), URLS],
      [Joi.string().guid(), [UUID, `{${UUID}}`, UUID.replaceAll('-', ''), 'a']],
      [Joi.string().hostname(), ['shop.com', 'bücher.com', '::1', '-']],
      [Joi.string().ip({ version: 'ipv4' }), ['10.0.0.1', '10.0.0.0/8', 'a']],
      [Joi.string().isoDate(), DATES],
      [Joi.date(), [...DATES, 1e12]],
      [Joi.date().timestamp(), [1e12]],
      [Joi.number().integer().min(1).allow(0), NUMBERS],
      [Joi.number().empty(''), ['', 1]],
      [Joi.boolean().truthy('yes'), [true, 'yes', 'no']],
    ],
    array: (item) => Joi.array().items(item).max(2),
    object: (fields, isStrict) => Joi.object(fields).prefs({ stripUnknown: !isStrict }),
    union: (options) => Joi.alternatives(...options),
    nullable: (schema) => schema.allow(null),
    field: (schema, isRequired) => (isRequired ? schema.required() : schema),
    whole: (schema) => schema,
  },
  Valibot: {
    leaves: (isQuery) => [
      [string(v.minLength(1), v.maxLength(3)), WORDS],
      [string(v.regex(/^[a-c]+$/i)), WORDS],
      [string(v.regex(/^é$/iu)), WORDS],
      [v.picklist(['a', '12']), WORDS],
      [string(v.email()), EMAILS],
      [string(v.url()), URLS],
      [string(v.uuid()), [UUID, 'a']],
      [string(v.isoDate()), DATES],
      [string(v.isoDateTime()), DATES],
      [string(v.isoTimestamp()), DATES],
      [string(v.isoTime()), ['08:30', 'a']],
      [string(v.toDate()), DATES],
      [v.pipe(isQuery ? string(v.toNumber()) : v.number(), v.integer(), v.maxValue(7)), NUMBERS],
    ],
    array: (item) => v.pipe(v.array(item), v.maxLength(2)),
    object: (fields, isStrict) => (isStrict ? v.strictObject(fields) : v.object(fields)),
    union: (options) => v.union(options),
    nullable: (schema) => v.nullable(schema),
    field: (schema, isRequired) => (isRequired ? schema : v.optional(schema)),
    whole: toStandardJsonSchema,
  },
};

/** Object schemas of one library, each with a generator of values that often pass. */
function objectsOf(library, isQuery) {
  const oneOf = (leaves) =>
    fc
      .constantFrom(...leaves)
      .map(([schema, values]) => ({ schema, values: fc.constantFrom(...values) }));
  const leaf = oneOf(library.leaves(isQuery));
  // Beside an array, a leaf that coerces would also take the array, which no document can say.
  const plainString = oneOf(library.leaves(isQuery).slice(0, 5));
  const array = (items) =>
    items.map(({ schema, values }) => ({
      schema: library.array(schema),
      values: fc.array(values, { minLength: isQuery ? 1 : 0, maxLength: 3 }),
    }));
  const nullable = (inner) =>
    inner.map(({ schema, values }) => ({
      schema: library.nullable(schema),
      values: isQuery ? values : fc.option(values),
    }));
  const union = (one, other) =>
    fc.tuple(one, other).map((options) => ({
      schema: library.union(options.map(({ schema }) => schema)),
      values: fc.oneof(...options.map(({ values }) => values)),
    }));
  const object = (inner) =>
    fc
      .tuple(fc.array(fc.tuple(inner, fc.boolean()), { minLength: 1, maxLength: 2 }), fc.boolean())
      .map(([fields, isStrict]) => {
        const named = (pick) => Object.fromEntries(fields.map((one, n) => [`f${n}`, pick(one)]));
        const schemas = named(([{ schema }, isRequired]) => library.field(schema, isRequired));
        const values = { ...named(([{ values }]) => values), extra: fc.constant('a') };
        return {
          schema: library.object(schemas, isStrict),
          values: fc.oneof(
            fc.record(named(([{ values }]) => values)),
            fc.record(values, { requiredKeys: [] }),
          ),
        };
      });
  const flat = fc.oneof(leaf, leaf, array(leaf), nullable(leaf), union(plainString, array(leaf)));
  return object(fc.oneof(flat, flat, object(flat), array(object(leaf)), nullable(object(leaf))));
}

function pairsOf(name, value) {
  if (typeof value !== 'object') return [[name, String(value)]];
  return Object.entries(value).flatMap(([key, inner]) => {
    const repeats = Array.isArray(value) && typeof inner !== 'object';
    return pairsOf(repeats ? name : name ? `${name}[${key}]` : key, inner);
  });
}

test.for(
  Object.keys(LIBRARIES).flatMap((name) => [
    [name, 'query'],
    [name, 'body'],
  ]),
)(
  'the exported document accepts every request that the router does: %s, %s',
  async ([name, part]) => {
    const library = LIBRARIES[name];
    const isQuery = part === 'query';
    const cases = objectsOf(library, isQuery).chain(({ schema, values }) =>
      fc.tuple(fc.constant(schema), fc.array(values, { minLength: 12, maxLength: 12 })),
    );
    const seen = { accepted: 0, rejectedByBoth: 0 };
    const property = fc.asyncProperty(cases, async ([schema, values]) => {
      const step = validate({ [part]: library.whole(schema) });
      const router = new RouteManager().POST('run', '/x', step, () => 'ok');
      const apiDoc = await exported(router);
      const loaded = await fromOpenAPI({ apiDoc, handlers: { run: () => 'ok' } });
      for (const value of values) {
        const request = isQuery
          ? { path: `/x?${new URLSearchParams(pairsOf('', value))}` }
          : { path: '/x', headers: { 'content-type': 'application/json' }, body: value };
        const ours = await respond(router, { method: 'POST', ...request });
        const theirs = await respond(loaded, { method: 'POST', ...request });
        if (ours.status === 200) {
          seen.accepted++;
          expect(theirs.body, JSON.stringify([request, apiDoc.paths['/x'].post])).toBe('ok');
        } else if (theirs.status === 400) {
          seen.rejectedByBoth++;
        }
      }
    });
    await fc.assert(property, { seed: 16, numRuns: 80, endOnFailure: true });
    expect(Math.min(seen.accepted, seen.rejectedByBoth)).toBeGreaterThan(100);
  },
);
