import { Readable } from 'node:stream';
import createError from 'http-errors';
import { Provide, Reply, RouteError } from 'one-track';
import { fromKoa } from 'one-track-koa';
import { fromOpenAPI } from 'one-track-openapi';
import { describe, expect, test, vi } from 'vitest';
import { INTEGER, json, listOf, objectOf, ref, STRING, v2, v30 } from './documents.js';
import { onKoa, routerOf, serve } from './support.js';

const answering = (responses, more?) => v30({ '/x': { get: { responses } } }, more);
const failing = (error) => () => Promise.reject(error);

describe('validateResponses', () => {
  const User = objectOf(
    {
      id: { ...INTEGER, readOnly: true },
      password: { ...STRING, writeOnly: true },
      since: { ...STRING, format: 'date-time' },
    },
    { required: ['id', 'password'], additionalProperties: false },
  );
  const apiDoc = answering({
    200: json(User),
    201: {
      headers: { Location: { required: true, schema: STRING }, 'X-Count': { schema: INTEGER } },
    },
    202: {
      content: {
        'application/hal+json': { schema: listOf(INTEGER) },
        'text/plain': { schema: { maxLength: 2 } },
        'image/*': {},
      },
    },
    204: { description: 'Empty' },
    '4xx': json(objectOf({ why: STRING }, { required: ['why'] })),
    default: json(objectOf({ code: INTEGER }, { required: ['code'] })),
  });
  const options = { validateResponses: true };
  const reply = (status, body?, headers?) => new Reply(body, { status, headers });

  test.for([
    ['a Date as date-time, and no writeOnly property', { id: 1, since: new Date() }, 200],
    [
      'what toJSON and undefined leave',
      { secret: 1, toJSON: () => ({ id: 1, gone: undefined }) },
      200,
    ],
    [
      'JSON that is already text',
      reply(200, '{"id":1}', { 'content-type': 'application/json' }),
      200,
    ],
    ['an empty 204 beside default', undefined, 204],
    ['headers', reply(201, undefined, { location: '/a', 'x-count': 2 }), 201],
    ['a value for a kind of JSON', reply(202, [1]), 202],
    ['text', reply(202, 'ok'), 202],
    ['bytes', reply(202, Uint8Array.of(1), { 'content-type': 'image/png' }), 202],
    ['a range', reply(404, { why: 'gone' }), 404],
    ['the default', reply(503, { code: 1 }), 503],
  ])('passes %s', async ([, result, status]) => {
    const call = await serve(apiDoc, options, () => result);
    expect(await call('GET /x')).toMatchObject({ status, errors: [] });
  });

  test.for([
    [{ since: 'today' }, 'body/id is required; body/since must match format "date-time"'],
    [{ id: '1' }, 'body/id must be integer'],
    [{ id: Number.NaN }, 'body/id must be integer'],
    [{ id: 1, secret: 'hunter2' }, 'body/secret is not allowed'],
    ['text', 'body must be application/json, not text/plain'],
    [reply(200), 'body is required'],
    [
      reply(201, undefined, { 'x-count': 'a' }),
      'headers/location is required; headers/x-count must be integer',
    ],
    [reply(202, 'long'), 'body must not have more than 2 characters'],
    [reply(404, { code: 1 }), 'body/why is required'],
    [reply(302, { why: 'a' }), 'body/code is required'],
  ])('sends nothing of %j', async ([result, reason]) => {
    const call = await serve(apiDoc, options, () => result);
    const { body, errors } = await call('GET /x');
    expect(body).toEqual({ code: 500 });
    expect(errors[0].cause.message).toContain(`answer of GET /x is not as declared: ${reason}`);
  });

  test('is off unless asked for', async () => {
    expect((await (await serve(apiDoc, {}, () => 'text'))('GET /x')).status).toBe(200);
  });

  test('checks a HEAD as its GET, fails an undeclared status, and closes a refused stream', async () => {
    expect((await (await serve(apiDoc, options, () => ({})))('HEAD /x')).status).toBe(500);
    const stream = Readable.from(['a']);
    const { errors } = await (await serve(answering({ 204: {} }), options, () => stream))('GET /x');
    expect([errors[0].message, stream.destroyed]).toEqual([
      expect.stringContaining('status that is not declared'),
      true,
    ]);
  });

  test('reads Swagger responses', async () => {
    const get = (schema) => ({
      get: { responses: { 200: { schema, headers: { 'X-N': INTEGER } } } },
    });
    const call = await serve(
      v2({ '/text': get(STRING), '/list': get(listOf(STRING)) }),
      options,
      () => 'a',
    );
    expect([(await call('GET /text')).status, (await call('GET /list')).status]).toEqual([
      200, 500,
    ]);
  });

  test.for([
    ['a step', (controller) => (_params, _headers, _body, ctx) => controller(ctx)],
    ['fromKoa', fromKoa],
  ])('sees what %s sets on the context of Koa', async ([, toStep]) => {
    const statusOf = async (controller) => {
      const request = await onKoa(await routerOf(apiDoc, options, toStep(controller)));
      const { status, text } = await request('/x');
      expect(text).not.toContain('hunter2');
      return status;
    };
    const setting = (fields) => (ctx) => void Object.assign(ctx, fields);
    expect(await statusOf(setting({ body: { id: 1 } }))).toBe(200);
    expect(await statusOf(setting({ body: { id: 'hunter2' } }))).toBe(500);
    expect(await statusOf(setting({ status: 404, body: { why: 'gone' } }))).toBe(404);
    expect(await statusOf(setting({ status: 201 }))).toBe(500);
    expect(
      await statusOf((ctx) => setting({ status: 201 })(ctx) ?? ctx.set('location', '/a')),
    ).toBe(201);
    expect(await statusOf(() => {})).toBe(204);
  });
});

describe('an error', () => {
  const withFields = (properties) => answering({ default: json(objectOf(properties)) });
  const details = [{ in: 'query', path: '/a', message: 'is bad' }];
  const refusal = new RouteError(400, 'Invalid request', { details, headers: { 'x-a': '1' } });
  const bodyOf = async (apiDoc, error, options?) =>
    (await (await serve(apiDoc, options, failing(error)))('GET /x')).body;

  test('has the usual shape where no schema fits', async () => {
    for (const apiDoc of [
      answering({ 200: json(STRING) }),
      answering({ 400: {} }),
      withFields({ why: STRING }),
    ]) {
      expect(await bodyOf(apiDoc, refusal)).toEqual({
        code: 400,
        message: 'Invalid request',
        details,
      });
    }
  });

  test('holds the fields that its schema declares', async () => {
    const names = [
      'code',
      'status',
      'message',
      'error',
      'type',
      'path',
      'data',
      'detail',
      'details',
      'other',
    ];
    expect(
      await bodyOf(withFields(Object.fromEntries(names.map((name) => [name, {}]))), refusal),
    ).toEqual({
      code: 400,
      status: 400,
      message: 'Invalid request',
      error: 'Bad Request',
      type: 'about:blank',
      path: '/x',
      data: details,
      detail: 'query/a is bad',
      details,
    });
  });

  test('gives them their declared types', async () => {
    const apiDoc = withFields({
      code: STRING,
      details: STRING,
      data: INTEGER,
      error: objectOf({ message: STRING }),
    });
    expect(await bodyOf(apiDoc, refusal)).toEqual({
      code: '400',
      details: 'query/a is bad',
      error: { message: 'Invalid request' },
    });
  });

  test('keeps its headers, and takes the declared media type', async () => {
    const apiDoc = answering({
      '4XX': { content: { 'application/problem+json': { schema: objectOf({ status: INTEGER }) } } },
    });
    expect(await (await serve(apiDoc, {}, failing(refusal)))('GET /x')).toMatchObject({
      status: 400,
      headers: { 'content-type': 'application/problem+json', 'x-a': '1' },
      body: { status: 400 },
    });
  });

  test('keeps a body of its own', async () => {
    expect(
      await bodyOf(withFields({ code: INTEGER }), new RouteError(409, 'No', { body: { a: 1 } })),
    ).toEqual({ a: 1 });
  });

  test.each([[null], [{ a: 1 }]])('from another copy of core keeps the body %j', async (body) => {
    vi.resetModules();
    const { RouteError: Foreign } = await import('one-track');
    const error = new Foreign(409, 'No', { body });
    expect(error).not.toBeInstanceOf(RouteError);
    const call = await serve(withFields({ code: INTEGER }), {}, failing(error));
    const answer = await call('GET /x');
    expect([answer.status, answer.body]).toEqual([409, body]);
  });

  test('of the server stays secret, and is reported', async () => {
    const error = new Error('password=hunter2');
    const call = await serve(withFields({ message: STRING, detail: STRING }), {}, failing(error));
    const { status, body, errors } = await call('GET /x');
    expect([status, body]).toEqual([
      500,
      { message: 'Internal Server Error', detail: 'Internal Server Error' },
    ]);
    expect(errors.map(({ cause }) => cause)).toEqual([error]);
  });

  test('takes its schema from defaultResponses, unless the operation has its own', async () => {
    const schemas = { Problem: objectOf({ message: STRING }) };
    const options = { defaultResponses: { 400: json(ref('Problem')) } };
    expect(await bodyOf(answering({}, { components: { schemas } }), refusal, options)).toEqual({
      message: 'Invalid request',
    });
    const own = answering({ 400: json(objectOf({ code: INTEGER })) }, { components: { schemas } });
    expect(await bodyOf(own, refusal, options)).toEqual({ code: 400 });
    const swagger = { defaultResponses: { 400: { schema: { $ref: '#/definitions/Problem' } } } };
    expect(
      await bodyOf(v2({ '/x': { get: {} } }, { definitions: schemas }), refusal, swagger),
    ).toEqual({ message: 'Invalid request' });
    await expect(fromOpenAPI({ apiDoc: v30({}), ...options })).rejects.toThrow(
      /defaultResponses: .*Problem/,
    );
  });

  test('gets its body from errorHandler, which may decline or give a Reply', async () => {
    const schemas = { Problem: objectOf({ code: INTEGER }) };
    const apiDoc = answering({ default: json(ref('Problem')) }, { components: { schemas } });
    const errorHandler = async (error, ctx, schema) => ({
      said: error.message,
      at: ctx.path,
      schema,
    });
    const error = new Error('Broken');
    const answer = await (await serve(apiDoc, { errorHandler }, failing(error)))('GET /x');
    expect(answer).toMatchObject({
      status: 500,
      body: { said: 'Broken', at: '/x', schema: schemas.Problem },
      errors: [{ cause: error }],
    });
    expect(await bodyOf(apiDoc, refusal, { errorHandler() {} })).toEqual({ code: 400 });
    const call = await serve(
      apiDoc,
      { errorHandler: () => new Reply('No', { status: 422 }) },
      failing(refusal),
    );
    expect(await call('GET /x')).toMatchObject({ status: 422, body: 'No' });
  });

  const byField = (values) => ({ type: 'object', additionalProperties: values });
  const closed = (properties) => listOf(objectOf(properties, { additionalProperties: false }));

  test.for([
    ['detail', { type: 'object' }, { issues: details }],
    ['detail', objectOf({ message: STRING }), { message: 'query/a is bad' }],
    [
      'detail',
      closed({ loc: listOf(STRING), msg: STRING }),
      [{ loc: ['query', 'a'], msg: 'is bad' }],
    ],
    ['details', listOf(STRING), ['query/a is bad']],
    ['errors', byField(listOf(STRING)), { a: ['is bad'] }],
    ['invalid-params', closed({ name: STRING, reason: STRING }), [{ name: 'a', reason: 'is bad' }]],
    ['error_description', STRING, 'query/a is bad'],
    ['extra', { type: 'array' }, details],
    ['errors', listOf(INTEGER), undefined],
    ['reason', { enum: ['quota'] }, undefined],
  ])('holds the issues in %s, declared as %j', async ([name, schema, value]) => {
    const apiDoc = withFields({ type: STRING, error: STRING, [name]: schema });
    expect(await bodyOf(apiDoc, refusal)).toEqual({
      type: 'about:blank',
      error: 'Bad Request',
      [name]: value,
    });
  });

  test("holds the error's own declared fields, if it is meant for the client", async () => {
    const apiDoc = withFields({ type: STRING, detail: { type: 'object' }, balance: INTEGER });
    const own = { type: 'funds', detail: { short: 2 }, balance: 3 };
    const fields = { ...own, secret: 'undeclared' };
    expect(await bodyOf(apiDoc, Object.assign(new RouteError(402), fields))).toEqual(own);
    expect(await bodyOf(apiDoc, createError(402, 'No', fields))).toEqual(own);
    for (const hidden of [
      createError(500, fields),
      Object.assign(new Error(), fields, { status: 402 }),
    ]) {
      expect(await bodyOf(apiDoc, hidden)).toEqual({ type: 'about:blank' });
    }
  });

  test('that is returned counts as thrown', async () => {
    const errorHandler = (error) => ({ said: error.message });
    const call = await serve(answering({}), { errorHandler }, () => new RouteError(404, 'Gone'));
    expect(await call('GET /x')).toMatchObject({ status: 404, body: { said: 'Gone' } });
  });

  test('is still reported when errorHandler fails too', async () => {
    const [error, second] = [new Error('First'), new Error('Second')];
    const { status, errors } = await (
      await serve(answering({}), { errorHandler: failing(second) }, failing(error))
    )('GET /x');
    expect([status, errors[0].errors]).toEqual([500, [error, second]]);
  });
});

test.each([
  [{ id: 1 }, 200, 'commit'],
  [{ id: 'one' }, 500, 'rollback'],
])('a transaction around a handler that returns %j ends in %i', async (result, status, end) => {
  const ends = [];
  const transaction = Provide.around(async (next) => {
    const outcome = await next({}).catch((error) => ends.push('rollback') && Promise.reject(error));
    ends.push('commit');
    return outcome;
  });
  const responses = { 200: json(objectOf({ id: INTEGER })) };
  const apiDoc = v30({ '/a': { get: { responses } } });
  const call = await serve(
    apiDoc,
    { validateResponses: true },
    { steps: [transaction, () => result] },
  );
  expect([(await call('GET /a')).status, ends]).toEqual([status, [end]]);
});
