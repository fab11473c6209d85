import RouteManager from 'one-track';
import { fromOpenAPI } from 'one-track-openapi';
import validate from 'one-track-validate';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { callerOf, JSON_TYPE } from '../openapi/support.js';
import { exported } from './support.js';

const ok = () => 'ok';
const documentOf = (options, settings?) =>
  exported(new RouteManager(settings).POST('run', '/x', validate(options), ok));
const operationOf = async (...args) => (await documentOf(...args)).paths['/x'].post;

test('an object in the query is a deepObject', async () => {
  const query = { where: z.object({ min: z.coerce.number() }), tags: z.array(z.string()) };
  const { parameters } = await operationOf({ query });
  expect(parameters.map(({ style }) => style)).toEqual(['deepObject', undefined]);
});

test.each([
  ['nullable', z.file().nullable()],
  ['optional', z.file().optional()],
  ['in an array', z.array(z.file()).nullish()],
  ['in a union', z.union([z.url(), z.file()])],
  ['in an object', z.object({ inner: z.file() })],
])('a body with a file that is %s is multipart', async (_name, photo) => {
  const { requestBody } = await operationOf({ body: z.object({ photo }) });
  expect(Object.keys(requestBody.content)).toEqual(['multipart/form-data']);
});

test.each([
  ['a pattern with a flag', z.string().regex(/^abc$/i), 'aBC', 'abd'],
  ['a coerced date', z.coerce.date(), '2024-02-29', 'soon'],
])('%s is neither stricter than the router, nor dropped', async (_name, value, good, bad) => {
  const apiDoc = await documentOf({ body: z.object({ value }) });
  const call = callerOf(await fromOpenAPI({ apiDoc, handlers: { run: ok } }));
  const statusOf = async (sent) =>
    (await call('POST /x', { headers: JSON_TYPE, body: { value: sent } })).status;
  expect([await statusOf(good), await statusOf(bad)]).toEqual([200, 400]);
});

describe('the option errors of the router', () => {
  const format = ({ message }) => ({ reason: message });
  const Failure = z.object({ reason: z.string() });
  const body = { n: z.number() };
  const schemasOf = ({ responses }) =>
    Object.entries(responses).map(([status, { content }]) => [
      status,
      content?.['application/json'].schema.$ref,
    ]);

  test.each([
    ['a Standard Schema', Failure],
    ['JSON Schema', { type: 'object', properties: { reason: { type: 'string' } } }],
  ])('describes every error with its schema, given as %s', async (_name, schema) => {
    const { paths, components } = await documentOf({ body }, { errors: { format, schema } });
    const failures = schemasOf(paths['/x'].post).filter(([status]) => /^[45]/.test(status));
    const $ref = '#/components/schemas/Error';
    expect(failures).toEqual(['400', '4XX', '5XX'].map((status) => [status, $ref]));
    expect(components.schemas).toEqual({
      Error: expect.objectContaining({ properties: { reason: { type: 'string' } } }),
    });
  });

  test('leaves a status that the route declares, and a successful default', async () => {
    const operation = await operationOf(
      { body, 409: z.object({ other: z.string() }) },
      { errors: { format, schema: Failure } },
    );
    expect(operation.responses[409].content['application/json'].schema.required).toEqual(['other']);
    expect(Object.keys(operation.responses)).toEqual(['400', '409', '4XX', '5XX', 'default']);
  });

  test('promises no shape if it has a format and no schema', async () => {
    const { responses } = await operationOf({ body }, { errors: { format } });
    expect(responses[400]).toEqual({ description: 'Invalid request' });
  });
});
