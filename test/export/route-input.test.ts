import fc from 'fast-check';
import Joi from 'joi';
import RouteManager, { respond } from 'one-track';
import { Body, fromControllers, Post, Query } from 'one-track-decorators';
import { fromOpenAPI } from 'one-track-openapi';
import { routeInput } from 'one-track-openapi/internal';
import validate from 'one-track-validate';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { INTEGER, json, listOf, objectOf, ref, STRING, v2, v31 } from '../openapi/documents.js';

const echo = (params, _headers, body, { query }) => ({ params, query: { ...query }, body });
const inputOf = (router) => routeInput(router, router.routes[0]);
const validating = (options, path = '/x') => new RouteManager().POST(path, validate(options), echo);
const namesOf = (router) => Object.keys(inputOf(router).schema.properties);
const loading = (operation, { path = '/x', version = v31, ...more } = {}) =>
  fromOpenAPI({
    apiDoc: version({ [path]: { post: { operationId: 'x', ...operation } } }, more),
    handlers: { x: echo },
  });

/** What the route's handler receives for a flat input. */
async function received(router, input) {
  return (await respond(router, await inputOf(router).toRequest(input))).body;
}

describe('the schema', () => {
  test('joins the path, the query and the body, and leaves headers out', async () => {
    const router = validating(
      {
        params: { shop: z.coerce.number().describe('The shop') },
        query: { dry: z.enum(['yes', 'no']).default('no') },
        headers: { 'X-Key': z.string().optional() },
        body: z.object({ product: z.string(), note: z.string().optional() }),
      },
      '/shops/:shop/orders{/:slot}',
    );
    expect(inputOf(router).schema).toEqual({
      type: 'object',
      properties: {
        shop: { type: 'number', description: 'The shop' },
        slot: STRING,
        dry: { type: 'string', enum: ['yes', 'no'], default: 'no' },
        product: STRING,
        note: STRING,
      },
      required: ['shop', 'product'],
      additionalProperties: false,
    });
    expect(inputOf(router).headers).toMatchObject([{ name: 'x-key' }]);
    expect(await received(router, { shop: 7, dry: null, product: 'tea' })).toEqual({
      params: { shop: 7 },
      query: { dry: 'no' },
      body: { product: 'tea' },
    });
  });

  test('is the same for Zod, Joi, decorators and a document', async () => {
    class Orders {
      @Post('/x')
      @Query({ page: { type: 'integer' } })
      @Body({ product: { type: 'string', required: true } })
      place() {}
    }
    const routers = [
      validating({ query: { page: z.int().optional() }, body: { product: z.string() } }),
      validating({
        query: { page: Joi.number().integer() },
        body: Joi.object({ product: Joi.string().required() }),
      }),
      await fromControllers([Orders]),
      await loading({
        parameters: [{ name: 'page', in: 'query', schema: INTEGER }],
        requestBody: {
          required: true,
          ...json(objectOf({ product: STRING }, { required: ['product'] })),
        },
      }),
    ];
    for (const router of routers) {
      expect(inputOf(router).schema).toMatchObject({
        properties: { page: INTEGER, product: STRING },
        required: ['product'],
      });
    }
  });

  test.each([
    ['an array', z.array(z.int()), [1]],
    ['a string', z.string(), 'a'],
    ['a record', z.record(z.string(), z.int()), { a: 1 }],
    ['a union', z.union([z.object({ a: z.int() }), z.object({ b: z.int() })]), { b: 1 }],
    ['an object whose field is named like a parameter', z.object({ id: z.int() }), { id: 1 }],
  ])('keeps a body whole if it is %s', async (_name, schema, body) => {
    const router = validating({ body: schema }, '/:id');
    expect(namesOf(router)).toEqual(['id', 'body']);
    expect(await received(router, { id: 'a', body })).toMatchObject({ params: { id: 'a' }, body });
  });

  test('qualifies a URL field whose name is taken', async () => {
    const query = { id: z.string(), body: z.string() };
    const router = validating({ query, body: z.int() }, '/:id');
    expect(
      await received(router, { id: 'a', 'query.id': 'b', 'query.body': 'c', body: 1 }),
    ).toEqual({ params: { id: 'a' }, query: { id: 'b', body: 'c' }, body: 1 });
  });

  test('merges allOf, and drops read-only fields and OpenAPI keywords', async () => {
    const Base = objectOf({ id: { ...INTEGER, readOnly: true }, name: ref('Name'), any: true });
    const Name = { ...STRING, xml: { name: 'n' }, 'x-note': 1, default: { $ref: 'data' } };
    const body = { allOf: [ref('Base'), objectOf({ xml: STRING }, { required: ['name'] })] };
    const components = { schemas: { Base, Name } };
    const router = await loading(
      { requestBody: { required: true, ...json(body) } },
      { components },
    );
    expect(inputOf(router).schema).toEqual({
      type: 'object',
      properties: { name: { ...STRING, default: { $ref: 'data' } }, any: {}, xml: STRING },
      required: ['name'],
      additionalProperties: false,
    });
  });

  test('uses $ref only for a recursive schema', () => {
    const Label = z.string().meta({ id: 'Label' });
    const Tree = z.object({ label: Label, children: z.array(z.lazy(() => Tree)) });
    const { schema } = inputOf(validating({ body: Tree }));
    const [name] = Object.keys(schema.$defs);
    expect(schema.properties).toEqual({
      label: STRING,
      children: listOf({ $ref: `#/$defs/${name}` }),
    });
    expect(schema.$defs).toEqual({
      [name]: expect.objectContaining({ properties: schema.properties }),
    });
  });

  test('reads only the components that the operation uses', async () => {
    const components = { schemas: { Used: objectOf({ a: STRING }), Unused: objectOf({}) } };
    const router = await loading({ requestBody: json(ref('Used')) }, { components });
    const { origin } = router.routes[0].steps.find((step) => step.description?.origin).description;
    const converted = [];
    for (const component of origin().components.in('schemas')) {
      const { upgraded, name } = component;
      component.upgraded = () => converted.push(name) && upgraded();
    }
    expect(namesOf(router)).toEqual(['a']);
    expect(new Set(converted)).toEqual(new Set(['Used']));
  });
});

describe('the request', () => {
  const LIST = [listOf(STRING), ['a b', 'c&d']];
  const OBJECT = [objectOf({ min: INTEGER, max: INTEGER }), { min: 1, max: 2 }];
  const styles = [
    ...['simple', 'label', 'matrix'].map((style) => ['path', style]),
    ...['form', 'spaceDelimited', 'pipeDelimited', 'deepObject'].map((style) => ['query', style]),
  ].flatMap(([location, style]) =>
    [true, false].flatMap((explode) => [
      [location, style, explode, ...(style === 'spaceDelimited' ? [LIST[0], ['a', 'b']] : LIST)],
      [location, style, explode, ...OBJECT],
    ]),
  );

  test.each(styles)('serialises %s, %s, explode %s: %j', async (at, style, explode, schema, v) => {
    const parameters = [{ name: 'v', in: at, required: true, style, explode, schema }];
    const router = await loading({ parameters }, { path: at === 'path' ? '/{v}' : '/x' });
    expect((await received(router, { v }))[at === 'path' ? 'params' : 'query']).toEqual({ v });
  });

  test.each(['csv', 'ssv', 'tsv', 'pipes', 'multi'])('serialises Swagger’s %s', async (format) => {
    const parameters = [{ name: 'v', in: 'query', ...listOf(INTEGER), collectionFormat: format }];
    const router = await loading({ parameters }, { version: v2 });
    expect((await received(router, { v: [1, 2] })).query).toEqual({ v: [1, 2] });
  });

  test('serialises a parameter that is sent as JSON', async () => {
    const router = await loading({ parameters: [{ name: 'v', in: 'query', ...json(OBJECT[0]) }] });
    expect((await received(router, { v: OBJECT[1] })).query).toEqual({ v: OBJECT[1] });
  });

  test('has an empty object for a required body, and no body for an optional one', async () => {
    const schema = z.object({ a: z.int().default(1) });
    expect((await received(validating({ body: schema }), {})).body).toEqual({ a: 1 });
    expect((await received(validating({ body: schema.optional() }), {})).body).toBeUndefined();
  });

  test('takes an undeclared field only if the body allows others', async () => {
    const input = { a: 1, b: 2 };
    const loose = validating({ body: z.looseObject({ a: z.int() }) });
    expect((await received(loose, input)).body).toEqual(input);
    await expect(received(validating({ body: { a: z.int() } }), input)).rejects.toThrow(
      'Unknown field "b". The fields are a',
    );
  });

  test('sends a file as bytes when it is the whole body', async () => {
    const router = await loading({ requestBody: { content: { 'image/*': {} } } });
    const { fields, toRequest } = inputOf(router);
    expect(fields).toMatchObject([{ name: 'body', isFile: true }]);
    expect(await toRequest({ body: new Blob(['a'], { type: 'image/png' }) })).toMatchObject({
      headers: { 'content-type': 'image/png' },
      body: Uint8Array.of(97),
    });
  });

  test('picks a method that reaches a route for all methods', async () => {
    const router = new RouteManager().ALL('/x', echo).GET('/x', echo);
    expect((await inputOf(router).toRequest({})).method).toBe('POST');
  });

  test.each([
    ['/users/:id', {}, 'is required'],
    ['/users/:id', { id: 'me' }, 'gives the path /users/me, which is another route'],
    ['/users/:id', { id: '..' }, 'does not fit the path /users/:id'],
    ['/users/:id', { id: '' }, 'does not fit the path /users/:id'],
    ['/users{/:id/:tab}', { id: '7' }, 'needs the other parameters of /users{/:id/:tab}'],
  ])('to %s rejects %j', async (path, input, message) => {
    const router = new RouteManager().GET(path, echo).GET('/users/me', echo);
    await expect(received(router, input)).rejects.toMatchObject({
      code: 400,
      details: [{ in: 'params', path: '/id', message }],
    });
  });

  test('reaches its own route with the given value, or is rejected', async () => {
    const unit = fc.constantFrom(
      '/',
      '.',
      '..',
      '?',
      '#',
      '%',
      '%2F',
      '\\',
      'admin',
      'é',
      '\ud800',
    );
    const patterns = fc.constantFrom('/a/:id', '/a/*id', '/a/:id/b', '/a/:id.json', '/:id');
    await fc.assert(
      fc.asyncProperty(patterns, fc.string({ unit, maxLength: 4 }), async (pattern, id) => {
        const router = new RouteManager().GET(pattern, (params) => [params.id].flat().join('/'));
        for (const path of ['/admin', '/a/admin', '/a', '{/*rest}']) router.GET(path, () => 0);
        expect([id, 400]).toContain(await received(router, { id }).catch(({ code }) => code));
      }),
      { seed: 1, numRuns: 500 },
    );
  });
});
