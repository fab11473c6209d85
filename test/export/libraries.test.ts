import { readFileSync } from 'node:fs';
import { toJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import { JSONSchema, Schema } from 'effect';
import Joi from 'joi';
import RouteManager, { Only, respond } from 'one-track';
import { run } from 'one-track-cli';
import { routeInput } from 'one-track-openapi/internal';
import validate, { withJsonSchema } from 'one-track-validate';
import * as v from 'valibot';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { zodToJsonSchema } from 'zod-to-json-schema';
import { z as z3 } from 'zod3';
import { z as z41 } from 'zod41';
import { exported, operationsOf } from './support.js';

function ofZod(z, short = z.string().min(2)) {
  const Tree = z.lazy(() => z.object({ kids: z.array(Tree) }));
  return z.object({
    name: short,
    tag: z.array(z.string()),
    n: z.number(),
    on: z.optional(z.boolean()),
    size: z.optional(z.nullable(z.enum(['s', 'm']))),
    at: z.optional(z.tuple([z.number(), z.number()])),
    tree: z.optional(Tree),
  });
}

const ValibotTree = v.object({ kids: v.array(v.lazy(() => ValibotTree)) });
const EffectTree = Schema.Struct({
  kids: Schema.Array(Schema.suspend(() => EffectTree).annotations({ identifier: 'Tree' })),
});

/** Each library's schema, and the converter that it needs to be described in full. */
const LIBRARIES = {
  'Zod 4': [ofZod(z)],
  'Zod 4.1': [ofZod(z41), z41.toJSONSchema, 'z.toJSONSchema'],
  'Zod Mini': [
    ofZod(mini, mini.string().check(mini.minLength(2))),
    mini.toJSONSchema,
    'z.toJSONSchema',
  ],
  'Zod 3': [ofZod(z3), zodToJsonSchema, 'zodToJsonSchema from zod-to-json-schema'],
  Valibot: [
    v.object({
      name: v.pipe(v.string(), v.minLength(2)),
      tag: v.array(v.string()),
      n: v.number(),
      on: v.optional(v.boolean()),
      size: v.nullish(v.picklist(['s', 'm'])),
      at: v.optional(v.tuple([v.number(), v.number()])),
      tree: v.optional(ValibotTree),
    }),
    toJsonSchema,
    'toJsonSchema from @valibot/to-json-schema',
  ],
  Effect: [
    Schema.standardSchemaV1(
      Schema.Struct({
        name: Schema.String.pipe(Schema.minLength(2)),
        tag: Schema.Array(Schema.String),
        n: Schema.Number,
        on: Schema.optional(Schema.Boolean),
        size: Schema.optional(Schema.NullOr(Schema.Literal('s', 'm'))),
        at: Schema.optional(Schema.Tuple(Schema.Number, Schema.Number)),
        tree: Schema.optional(EffectTree),
      }),
    ),
    JSONSchema.make,
    'JSONSchema.make',
  ],
  ArkType: [
    type({
      name: 'string >= 2',
      tag: 'string[]',
      n: 'number',
      'on?': 'boolean',
      'size?': "'s' | 'm' | null",
      'at?': ['number', 'number'],
      'tree?': type.module({ tree: { kids: 'tree[]' } }).tree,
      'when?': 'Date',
    }),
  ],
  Joi: [
    Joi.object({
      name: Joi.string().min(2).required(),
      tag: Joi.array().items(Joi.string()).required(),
      n: Joi.number().required(),
      on: Joi.boolean(),
      size: Joi.valid('s', 'm', null),
      at: Joi.array().ordered(Joi.number(), Joi.number()),
      tree: Joi.object({ kids: Joi.array().items(Joi.link('#node')) }).id('node'),
    }),
  ],
};

const GUIDE = readFileSync(new URL('../../docs/guides/validation.md', import.meta.url), 'utf8');
const PET = { name: 'Rex', tag: ['a'], n: 1, on: false };
const FLAGS = ['--name', 'Rex', '--tag', 'a', '--n', '1', '--no-on'];

let warnings: string[];
beforeEach(() => {
  warnings = [];
  vi.spyOn(process, 'emitWarning').mockImplementation((message) => void warnings.push(message));
});
afterEach(() => vi.restoreAllMocks());

function shopOf(schema, path = '/pets') {
  return new RouteManager()
    .GET('list', path, validate({ query: schema }), (...args) => ({ ...args[3].query }))
    .POST('add', path, validate({ body: schema }), (_params, _headers, body) => body);
}

async function command(router, ...argv) {
  let text = '';
  const write = (chunk, done) => {
    text += Buffer.from(chunk);
    done();
    return true;
  };
  const spies = [process.stdout, process.stderr].map((stream) =>
    vi.spyOn(stream, 'write').mockImplementation(write),
  );
  const code = await run(router, argv);
  for (const spy of spies) spy.mockRestore();
  return code === 0 ? JSON.parse(text) : text;
}

describe.each(Object.entries(LIBRARIES))('%s', (name, [bare, converter, cure]) => {
  const full = converter ? withJsonSchema(bare, converter) : bare;

  describe.each([['as it is', bare], ...(converter ? [['with its converter', full]] : [])])(
    '%s',
    (_how, schema) => {
      const shop = shopOf(schema);

      test('reads one-item arrays, numbers and booleans from a query and a form', async () => {
        const path = '/pets?name=Rex&tag=a&n=1&on=false&at=1&at=2';
        const value = { ...PET, at: [1, 2] };
        expect((await respond(shop, { method: 'GET', path })).body).toEqual(value);
        const headers = { 'content-type': 'application/x-www-form-urlencoded' };
        const body = { name: 'Rex', tag: 'a', n: '1', on: 'false' };
        expect((await respond(shop, { method: 'POST', path, headers, body })).body).toEqual(PET);
      });

      test('gives flags', async () => {
        expect(await command(shop, 'list', ...FLAGS)).toEqual(PET);
        expect(await command(shop, 'add', ...FLAGS)).toEqual(PET);
        expect(warnings).toEqual([]);
      });

      test.each(shop.routes)('gives tool arguments for $method', async (route) => {
        const { schema, toRequest } = routeInput(shop, route);
        expect(schema.required.toSorted()).toEqual(['n', 'name', 'tag']);
        expect(schema.properties.tag).toMatchObject({ type: 'array', items: { type: 'string' } });
        expect((await respond(shop, await toRequest(PET))).body).toEqual(PET);
      });

      test('denies an unknown key inside a recursive schema', async () => {
        const step = validate({ body: schema, config: { denyUnknown: ['body'] } });
        const body = { ...PET, tree: { kids: [{ kids: [], secret: 1 }] } };
        const answer = await respond(new RouteManager().POST('/', step), {
          method: 'POST',
          path: '/',
          body,
        });
        expect(answer.body.details).toEqual([
          { in: 'body', path: '/tree/kids/0/secret', message: 'is not allowed' },
        ]);
      });
    },
  );

  test('is exported with its types and keys, and a warning names what the rest takes', async () => {
    const path = `/${name.replace(/\W/g, '')}`;
    const { get, post } = (await exported(shopOf(bare, path))).paths[path];
    const required = get.parameters.filter((one) => one.required).map((one) => one.name);
    expect(required.toSorted()).toEqual(['n', 'name', 'tag']);
    expect(JSON.stringify(post.requestBody)).toContain('"n":{"type":"number"}');
    const warning = new RegExp(`GET ${path}, POST ${path}\\..*withJsonSchema.*${cure}$`);
    expect(warnings).toEqual(converter ? [expect.stringMatching(warning)] : []);
  });

  test("has a row in the guide's table, with its converter and its limit", async () => {
    const row = GUIDE.split('\n').find(
      (line) => line.startsWith('|') && line.split('|')[1].includes(name),
    );
    const [, , named, large] = row.replaceAll('`', '').split(/ *\| */);
    const body = { ...PET, tag: Array(50_000).fill('a') };
    const { status } = await respond(shopOf(full), { method: 'POST', path: '/pets', body });
    expect([named, status]).toEqual([cure ?? 'built in', large === 'is limited' ? 413 : 200]);
  });

  test('is exported with all its rules by its own converter', async () => {
    const { get } = (await exported(shopOf(full))).paths['/pets'];
    expect(get.parameters.find((one) => one.name === 'name').schema.minLength).toBe(2);
    expect(warnings).toEqual([]);
  });
});

test('a schema that cannot be read gets a warning that names its route and the cure', async () => {
  const opaque = { '~standard': { version: 1, vendor: 'other', validate: (value) => ({ value }) } };
  const shop = shopOf(opaque, '/opaque');
  expect(await command(shop, 'list', '--tag', 'a')).toContain("Unknown option '--tag'");
  await exported(shop);
  expect(warnings).toEqual([
    expect.stringMatching(/^GET \/opaque lacks flags.*nothing of it is known.*withJsonSchema/),
    expect.stringMatching(/^toOpenAPI\(\) cannot describe all of GET \/opaque, POST \/opaque/),
  ]);
  const json = { type: 'object', properties: { tag: { type: 'array' } } };
  const told = shopOf(withJsonSchema(opaque, () => json));
  expect(await command(told, 'list', '--tag', 'a')).toEqual({ tag: ['a'] });
});

test('a converter that throws gets a warning with its message', async () => {
  const Broken = withJsonSchema(z3.string(), () => JSON.parse('{'));
  await exported(shopOf({ a: Broken }, '/broken'));
  expect(warnings).toEqual([expect.stringMatching(/GET \/broken.*has no JSON Schema: .*JSON/)]);
});

test.each([
  ['z.boolean()', z.boolean()],
  ['z.coerce.boolean()', z.coerce.boolean()],
  ['z.stringbool()', z.stringbool()],
  ['z.stringbool() of other words', z.stringbool({ truthy: ['yes'], falsy: ['no'] })],
  ['a stringbool of Zod Mini', mini.optional(mini.stringbool())],
  ['two strings', z.enum(['true', 'false']).transform((text) => text === 'true')],
  ['v.parseBoolean()', v.pipe(v.string(), v.parseBoolean())],
  ['BooleanFromString', Schema.standardSchemaV1(Schema.BooleanFromString)],
])('--on and --no-on work for %s', async (_name, on) => {
  for (const name of ['list', 'add']) {
    expect(await command(shopOf({ on }), name, '--on')).toEqual({ on: true });
    expect(await command(shopOf({ on }), name, '--no-on')).toEqual({ on: false });
  }
});

test('an integer is exported without the bounds of every JavaScript integer', async () => {
  const { get } = (await exported(shopOf({ a: z.int(), b: z.int().min(1) }))).paths['/pets'];
  expect(get.parameters.map(({ schema }) => schema)).toEqual([
    { type: 'integer' },
    { type: 'integer', minimum: 1 },
  ]);
});

test('meta.produces names the media type of the 200', async () => {
  const router = new RouteManager()
    .GET('/events', () => {}, { produces: 'text/event-stream' })
    .GET('/csv', validate({ 200: z.string() }), () => '', { produces: 'text/csv' });
  const { paths } = await exported(router);
  expect(Object.values(paths).map(({ get }) => get.responses)).toEqual([
    { 200: { description: 'OK', content: { 'text/event-stream': {} } } },
    { 200: { description: 'OK', content: { 'text/csv': { schema: { type: 'string' } } } } },
  ]);
});

test('a route that Only closes to HTTP is not exported', async () => {
  const router = new RouteManager()
    .POST('/job', Only('job', 'cli'), () => {})
    .POST('/both', Only('job', 'http'), () => {});
  expect(operationsOf(await exported(router))).toEqual(['post /both']);
});
