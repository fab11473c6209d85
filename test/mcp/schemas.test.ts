// Arguments and results, as strict and validating clients see them.

import { type } from 'arktype';
import Joi from 'joi';
import RouteManager, { Around, Reply } from 'one-track';
import mcp from 'one-track-mcp';
import { fromOpenAPI } from 'one-track-openapi';
import validate from 'one-track-validate';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { z as z3 } from 'zod3';
import { connectTo, INFO, watchWarnings } from './support.js';

/** The listing of a router's only tool, and a function that calls it. */
async function toolOf(router, options = {}, headers = {}) {
  const endpoint = mcp(router, { ...INFO, include: () => true, ...options });
  const app = new RouteManager().use('/mcp', endpoint);
  const client = await connectTo(app, { requestInit: { headers } });
  const [listing] = (await client.listTools()).tools;
  return { ...listing, call: (input) => client.callTool({ name: listing.name, arguments: input }) };
}

const route = (schemas, ...steps) => new RouteManager().POST('/', validate(schemas), ...steps);
const echoBody = (_params, _headers, body) => body;
const echoHeaders = (_params, headers) => headers;

test('argument names are safe and distinct, and a call maps them back', async () => {
  const names = [
    'page[size]',
    'page_size',
    '$top',
    'StartTime<',
    'StartTime>',
    '名',
    'a'.repeat(70),
  ];
  const query = Object.fromEntries(names.map((name) => [name, z.string()]));
  const { inputSchema, call } = await toolOf(route({ query }, (_p, _h, _b, ctx) => ctx.query));
  const safe = Object.keys(inputSchema.properties);
  expect(safe.slice(0, 5)).toEqual(['page_size_2', 'page_size', 'top', 'StartTime', 'StartTime_2']);
  expect(safe.filter((name) => /^[a-zA-Z0-9_.-]{1,64}$/.test(name))).toEqual(inputSchema.required);
  const numbered = (keys) => Object.fromEntries(keys.map((key, index) => [key, String(index)]));
  for (const keys of [safe, names]) {
    expect((await call(numbered(keys))).structuredContent).toEqual(numbered(names));
  }
});

describe('a header', () => {
  const headers = { 'idempotency-key': z.string(), 'if-match': z.string() };

  test('that belongs to one request is an argument', async () => {
    const warnings = watchWarnings();
    const { inputSchema, call } = await toolOf(route({ headers }, echoHeaders));
    expect(inputSchema.required).toEqual(Object.keys(headers));
    const input = { 'idempotency-key': 'k', 'if-match': '"1"' };
    expect((await call(input)).structuredContent).toMatchObject(input);
    expect(await call({ ...input, 'if-match': 'a\r\nb: c' })).toMatchObject({
      isError: true,
      content: [{ text: expect.stringContaining('must be ASCII') }],
    });
    expect(warnings()).toEqual([]);
  });

  test('of any other kind is not, and gets a warning unless it is a credential', async () => {
    const warnings = watchWarnings();
    const headers = { 'x-user': z.string(), authorization: z.string(), 'x-api-key': z.string() };
    const { inputSchema, call } = await toolOf(route({ headers }, echoHeaders));
    expect(inputSchema.properties).toEqual({});
    expect((await call({ 'x-user': 'ann' })).content[0].text).toContain('Unknown field');
    expect(warnings()).toEqual([expect.stringContaining('arguments: x-user. List')]);
  });

  test('in headerArguments is an argument, but the connection wins', async () => {
    const headers = { 'x-region': z.string(), 'x-shop': z.string().optional() };
    const options = { headerArguments: ['X-Region', 'x-shop'] };
    const tool = await toolOf(route({ headers }, echoHeaders), options, { 'x-shop': 'own' });
    expect(tool.inputSchema.required).toEqual(['x-region']);
    const { structuredContent } = await tool.call({ 'x-region': 'eu', 'x-shop': 'other' });
    expect(structuredContent).toMatchObject({ 'x-region': 'eu', 'x-shop': 'own' });
  });
});

describe('an input schema', () => {
  const [number, string, none] = ['number', 'string', 'null'].map((type) => ({ type }));

  test.each([
    [z.tuple([z.number(), z.number()]), { type: 'array', items: number, minItems: 2, maxItems: 2 }],
    [
      z.tuple([z.string(), z.number()]),
      {
        ...{ type: 'array', minItems: 2, maxItems: 2 },
        ...{ prefixItems: [string, number], items: { anyOf: [string, number] } },
      },
    ],
    [z.string().nullable().describe('A'), { description: 'A', anyOf: [string, none] }],
    [
      z.array(z.union([z.string(), z.number()])),
      { type: 'array', items: { anyOf: [string, number] } },
    ],
    [
      z.object({ type: z.string() }).default({ type: ['a', 'b'] }),
      expect.objectContaining({ properties: { type: string }, default: { type: ['a', 'b'] } }),
    ],
  ])('has one type and an object as items: case %#', async (at, expected) => {
    const { inputSchema } = await toolOf(route({ body: z.object({ at }) }, echoBody));
    expect(inputSchema.properties.at).toEqual(expected);
  });

  test('has one type for a document’s nullable', async () => {
    const schema = { type: 'string', maxLength: 3, nullable: true };
    const get = {
      operationId: 'a',
      parameters: [{ name: 'q', in: 'query', schema }],
      responses: { 200: { description: 'OK' } },
    };
    const apiDoc = {
      openapi: '3.0.3',
      info: { title: 'A', version: '1' },
      paths: { '/a': { get } },
    };
    const { inputSchema } = await toolOf(await fromOpenAPI({ apiDoc, handlers: { a() {} } }));
    expect(inputSchema.properties.q).toEqual({ anyOf: [{ type: 'string', maxLength: 3 }, none] });
  });
});

test('null is left out only where a field is optional and does not allow it', async () => {
  const body = z.object({
    id: z.int(),
    note: z.string().optional(),
    due: z.string().nullish(),
    any: z.any().optional(),
  });
  const { call } = await toolOf(route({ body }, echoBody));
  const nulls = { note: null, due: null, any: null };
  expect((await call({ id: 1, ...nulls })).structuredContent).toEqual({
    id: 1,
    due: null,
    any: null,
  });
  expect((await call({ id: null })).content[0].text).toContain('received null');
});

describe('an output schema', () => {
  const Pet = z.object({
    id: z.number(),
    code: z
      .string()
      .regex(/^[\w-.]+$/i)
      .optional(),
  });

  test('is the schema of the 200, if that is an object', async () => {
    expect((await toolOf(route({ 200: Pet }, echoBody))).outputSchema).toEqual({
      type: 'object',
      properties: { id: { type: 'number' }, code: { type: 'string' } },
    });
    expect((await toolOf(route({ 200: z.array(Pet) }, echoBody))).outputSchema).toBeUndefined();
  });

  test.each([
    ['a field that the schema lacks', { id: 1, code: 'A', more: 2 }, { id: 1, code: 'A', more: 2 }],
    ['no body', undefined, { result: 'Done: status 204' }],
    ['another shape', new Reply({ id: 'job' }, { status: 202 }), { result: { id: 'job' } }],
    ['an array', new Reply([1], { status: 201 }), { result: [1] }],
    [
      'a redirect',
      new Reply(undefined, { status: 303, headers: { location: '/a' } }),
      { result: 'Not followed: status 303, with the location /a' },
    ],
  ])('lets a validating client accept %s', async (_name, result, expected) => {
    const { call } = await toolOf(route({ 200: Pet }, () => result));
    const { isError, structuredContent } = await call({});
    expect([isError, structuredContent]).toEqual([undefined, expected]);
  });

  test.each([
    ['Zod', z.object({ id: z.number().nullable(), at: z.iso.datetime() })],
    ['Zod 3', z3.object({ id: z3.number().nullable(), at: z3.string().datetime() })],
    ['Valibot', v.object({ id: v.nullable(v.number()), at: v.pipe(v.string(), v.isoTimestamp()) })],
    ['ArkType', type({ id: 'number | null', at: 'string.date.iso' })],
    ['Joi', Joi.object({ id: Joi.number().allow(null), at: Joi.date().iso() })],
  ])('from %s takes the route’s result as it is', async (_name, schema) => {
    const { outputSchema, call } = await toolOf(
      route({ 200: schema }, () => ({ id: null, at: new Date(0) })),
    );
    expect(Object.keys(outputSchema.properties).sort()).toEqual(['at', 'id']);
    expect((await call({})).structuredContent).toEqual({ id: null, at: new Date(0).toISOString() });
  });

  test('allows anything in place of a schema that it cannot follow', async () => {
    const schema = { type: 'object', properties: { id: { $ref: 'other.json#/Id' } } };
    const step = Object.assign(() => ({ id: 1 }), { description: { responses: { 200: schema } } });
    const { outputSchema, call } = await toolOf(new RouteManager().GET('/', step));
    expect(outputSchema.properties).toEqual({ id: {} });
    expect((await call({})).structuredContent).toEqual({ id: 1 });
  });

  test('may be recursive, and survives middleware that reshapes the result', async () => {
    const Tree = z.object({
      result: z.number(),
      get children() {
        return z.array(Tree);
      },
    });
    const tree = { result: 1, children: [{ result: 2, children: [] }] };
    const router = () => route({ 200: z.object({ result: Tree }) }, () => ({ result: tree }));
    expect((await (await toolOf(router())).call({})).structuredContent).toEqual({ result: tree });
    const reshaped = router().use(Around(async (next) => [await next()]));
    expect(await (await toolOf(reshaped)).call({})).toMatchObject({
      content: [{ text: JSON.stringify([{ result: tree }]) }],
      structuredContent: {},
    });
  });
});

test.each([
  ['image/svg+xml', { type: 'text', text: '<svg/>' }],
  ['image/tiff', { type: 'resource', resource: { mimeType: 'image/tiff' } }],
  ['image/webp', { type: 'image', mimeType: 'image/webp' }],
])('a result of the type %s is a block that model APIs take', async (type, block) => {
  const reply = () => new Reply('<svg/>', { headers: { 'content-type': type } });
  const { call } = await toolOf(new RouteManager().GET('/', reply));
  expect((await call({})).content).toMatchObject([block]);
});
