// A span says what was really sent, on every transport.
import { once } from 'node:events';
import { getRequestListener } from '@hono/node-server';
import { SpanKind, trace } from '@opentelemetry/api';
import express from 'express';
import Koa from 'koa';
import RouteManager, { respond } from 'one-track';
import toFetch from 'one-track-fetch';
import RouteMiddleware from 'one-track-koa';
import toNode from 'one-track-node';
import { tracing } from 'one-track-otel';
import { describe, expect, test } from 'vitest';
import { listen } from '../support/http.js';
import { onError, spans } from './support.js';

const traced = (step, options?) => new RouteManager().use(tracing(options)).GET('/pets/:id', step);
const bigint = () => ({ n: 1n });
async function* failsAtOnce() {
  yield* await Promise.reject(new TypeError('x'));
}

describe.for([
  ['Node', (router) => toNode(router, { onError })],
  [
    'Koa',
    (router) => Object.assign(new Koa(), { silent: true }).use(RouteMiddleware(router)).callback(),
  ],
  [
    'Fetch',
    (router) => getRequestListener(toFetch(router, { onError }), { overrideGlobalObjects: false }),
  ],
])('on %s', ([, toListener]) => {
  const request = async (router, init?) =>
    fetch(`${await listen(toListener(router))}/pets/7?token=secret`, init);

  test.for([
    [undefined, {}],
    [{ urlPath: true }, { 'url.path': '/pets/7' }],
  ])('the attributes with the options %j', async ([options, more]) => {
    await (await request(traced(() => 'Rex', options))).text();
    expect((await spans(1))[0].attributes).toEqual({
      'http.request.method': 'GET',
      'http.route': '/pets/:id',
      'http.response.status_code': 200,
      'url.scheme': 'http',
      ...more,
    });
  });

  test.for([bigint, failsAtOnce])('a result that cannot be sent is a 500: %o', async (step) => {
    expect((await request(traced(step))).status).toBe(500);
    expect(await spans(1)).toMatchObject([
      {
        isError: true,
        attributes: { 'http.response.status_code': 500, 'error.type': 'TypeError' },
      },
    ]);
  });

  test('a stream that breaks off is an error with the status that was sent', async () => {
    const received = new EventTarget();
    const response = await request(
      traced(async function* () {
        yield 'a';
        await once(received, 'headers');
        throw new RangeError('x');
      }),
    );
    received.dispatchEvent(new Event('headers'));
    await response.text().catch(() => {});
    expect(await spans(1)).toMatchObject([
      {
        isError: true,
        attributes: { 'http.response.status_code': 200, 'error.type': 'RangeError' },
      },
    ]);
  });

  test('a client that leaves before the response leaves no status', async () => {
    const client = new AbortController();
    const router = traced(() => new Promise(() => client.abort()));
    await expect(request(router, client)).rejects.toThrow('aborted');
    const [{ isError, attributes }] = await spans(1);
    expect([isError, attributes['one_track.aborted']]).toEqual([true, true]);
    expect(attributes).not.toHaveProperty(['http.response.status_code']);
  });

  test('a client that leaves a stream is no error', async () => {
    const client = new AbortController();
    const router = traced(async function* () {
      yield 'a';
      await new Promise(() => {});
    });
    await request(router, client);
    client.abort();
    expect(await spans(1)).toMatchObject([
      {
        isError: false,
        attributes: { 'http.response.status_code': 200, 'one_track.aborted': true },
      },
    ]);
  });
});

test.for([bigint, failsAtOnce])('with respond, what cannot be sent is a 500: %o', async (step) => {
  await respond(traced(step), { method: 'GET', path: '/pets/7' }, { onError });
  expect(await spans(1)).toMatchObject([
    { kind: SpanKind.INTERNAL, isError: true, attributes: { 'one_track.status_code': 500 } },
  ]);
});

test('a direct find with a ctx of its own has a span until it returns', async () => {
  const router = traced(() => trace.getActiveSpan().isRecording());
  const ctx = { method: 'GET', route: router.routes[0] };
  expect(await router.find('GET', '/pets/7', {}, undefined, ctx)).toBe(true);
  expect(await spans(1)).toMatchObject([{ name: 'GET /pets/:id', isError: false }]);
});

test.for([
  ['/api', '/api', '/api'],
  ['/tenants/:tenant', '/tenants/acme', '/tenants/:tenant'],
  ['/tenants/:tenant', '/tenants/tenants', '/tenants/:tenant'],
  ['/t-:tenant', '/t-acme', ''],
  ['/files/*rest/api', '/files/a/b/api', ''],
])('under Express’s mount path %s, %s is named %j', async ([mount, base, named]) => {
  const app = express().use(mount, toNode(traced(() => 'Rex')));
  await (await fetch(`${await listen(app)}${base}/pets/7`)).text();
  expect(await spans(1)).toMatchObject([
    { name: `GET ${named}/pets/:id`, attributes: { 'http.route': `${named}/pets/:id` } },
  ]);
});

test('the option basePath stands for a mount path whose parameters Express hides', async () => {
  const listener = toNode(traced(() => 'Rex', { basePath: '/tenants/:tenant' }));
  const app = express().use('/tenants/:tenant', express.Router().use(listener));
  await (await fetch(`${await listen(app)}/tenants/acme/pets/7`)).text();
  expect(await spans(1)).toMatchObject([{ name: 'GET /tenants/:tenant/pets/:id' }]);
});
