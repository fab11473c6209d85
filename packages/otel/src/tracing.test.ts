// No SDK is registered here. The tests with one are in test/otel.
import RouteManager, { RouteError, respond } from 'one-track';
import { expect, test } from 'vitest';
import tracing, { traceHeaders } from './index.js';

const routes = (router) =>
  router
    .POST('/echo/:id', (params, headers, body, ctx) => [params, headers, body, Object.keys(ctx)])
    .POST('/empty', () => {})
    .POST('/fail', () => Promise.reject(new RouteError(409)));

test.for(['/echo/7', '/empty', '/fail', '/missing'])(
  'without an SDK, %s responds as it does without the step',
  async (path) => {
    const traceparent = `00-${'1'.repeat(32)}-${'2'.repeat(16)}-01`;
    const request = { method: 'POST', path, headers: { traceparent }, body: [1, 2] };
    const traced = await respond(routes(new RouteManager().use(tracing())), request);
    expect(traced).toEqual(await respond(routes(new RouteManager()), request));
  },
);

test('without an SDK there are no trace headers', () => {
  expect(traceHeaders()).toEqual({});
});

test('a direct find without a ctx passes through', async () => {
  const router = new RouteManager().use(tracing()).GET('/:id', ({ id }, extra) => id + extra);
  expect(await router.find('GET', '/a', 'b')).toBe('ab');
});
