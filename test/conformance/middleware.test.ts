// The router as middleware of Koa and Express, whose responses and guards are shared with the host.
import cors from '@koa/cors';
import express5 from 'express';
import express4 from 'express4';
import Koa3 from 'koa';
import Koa2 from 'koa2';
import RouteManager, { Around, Only, Provide, Reply, Tap } from 'one-track';
import RouteMiddleware, { resolve } from 'one-track-koa';
import toNode from 'one-track-node';
import { describe, expect, test, vi } from 'vitest';
import { listen, send } from '../support/http.js';

const withCtx = (step) => (_params, _headers, _body, ctx) => step(ctx);
const onKoa = (Koa) => (router) =>
  new Koa()
    .on('error', () => {})
    .use(RouteMiddleware(router))
    .callback();
const onExpress = (express) => (router) => express().use(toNode(router));
const HOSTS = {
  'Koa 3': onKoa(Koa3),
  'Koa 2': onKoa(Koa2),
  'Express 5': onExpress(express5),
  'Express 4': onExpress(express4),
};

describe.each(Object.entries(HOSTS))('%s', (name, listenerFor) => {
  const setStatus = (status) =>
    withCtx((ctx) => {
      if (name.startsWith('Koa')) ctx.status = status;
      else ctx.res.statusCode = status;
    });
  const end = (status) => withCtx(({ res }) => void res.writeHead(status).end());
  const wrap = Around(async (next) => ({ data: await next() }));
  const retry = Around((next) => next().then(() => next()));

  test.each([
    ['a Tap that ends the response', [Tap(end(200))], 200, false],
    ['a Tap that sets 302', [Tap(setStatus(302))], 302, false],
    ['a Tap that sets 404', [Tap(setStatus(404))], 404, false],
    ['a Provide that sets 401', [Provide(setStatus(401))], 401, false],
    [
      'a Provide.around that sets 401',
      [Provide.around((_next, ...args) => setStatus(401)(...args))],
      401,
      false,
    ],
    ['a plain step that sets 403', [setStatus(403)], 403, false],
    ['a plain step that ends with 302', [end(302)], 302, false],
    ['a guard inside an Around that wraps', [wrap, Tap(setStatus(401))], 401, false],
    ['a guard inside an Around that retries', [retry, Tap(setStatus(429))], 429, false],
    [
      'an Around that sets 401 and goes on',
      [Around((next, ...args) => setStatus(401)(...args) ?? next())],
      401,
      false,
    ],
    ['a plain step that ends with 202', [end(202)], 202, true],
    ['a Tap that presets 201', [Tap(setStatus(201))], 200, true],
    ['a plain step that presets 404, before a Tap', [setStatus(404), Tap(() => {})], 200, true],
  ])('after %s', async (_what, steps, status, runs) => {
    const handler = vi.fn(() => new Reply('secret'));
    const origin = await listen(listenerFor(new RouteManager().GET('/', ...steps, handler)));
    const response = await send(origin, '/');
    expect([response.status, handler.mock.calls.length]).toEqual([status, Number(runs)]);
    expect(response.text).not.toContain('data');
  });

  test.each([
    ['/%61dmin/x', 404],
    ['/admin/%78', 404],
    ['/files/a%2Ejson', 404],
    ['/%61dmin/y/z', 404],
    ['/users/%61l%2dice', 200],
    ['/files/%61.json', 200],
    ['/caf%C3%A9', 200],
  ])('%s is a %i: only a parameter may hold a needless escape', async (path, status) => {
    const router = new RouteManager();
    for (const pattern of [
      '/admin/x',
      '/users/:id',
      '/files/:name.json',
      '/café',
      '{/admin}/y/*rest',
    ])
      router.GET(pattern, (params) => params);
    expect((await send(await listen(listenerFor(router)), path)).status).toBe(status);
  });
});

describe.each([
  ['Koa 3', Koa3],
  ['Koa 2', Koa2],
])('%s', (_name, Koa) => {
  const serve = (...middleware) =>
    listen(
      middleware
        .reduce(
          (app, each) => app.use(each),
          new Koa().on('error', () => {}),
        )
        .callback(),
    );

  test("a Reply's Vary adds to that of upstream middleware", async () => {
    const router = new RouteManager().GET(
      '/',
      () => new Reply('a', { headers: { vary: 'Accept-Language' } }),
    );
    const origin = await serve(cors(), RouteMiddleware(router));
    expect(
      (await send(origin, '/', { headers: { origin: 'http://localhost' } })).headers.vary,
    ).toBe('Origin, Accept-Language');
  });

  test('data that cannot be serialised gets an error format that is a string as it is', async () => {
    const router = new RouteManager({ errors: { format: ({ message }) => `Error: ${message}` } });
    const origin = await serve(RouteMiddleware(router.GET('/', () => ({ n: 1n }))));
    expect(await send(origin, '/')).toMatchObject({
      status: 500,
      text: 'Error: Internal Server Error',
    });
  });

  test("the middleware calls find with Koa's ctx, and the path is looked up once", async () => {
    const router = new RouteManager().GET(
      '/:id',
      (params, _headers, _body, ctx) => params === ctx.params,
    );
    const find = vi.spyOn(router, 'find');
    expect((await send(await serve(RouteMiddleware(router)), '/7')).body).toBe(true);
    expect(find.mock.calls).toMatchObject([['GET', '/7', {}, undefined, { app: expect.any(Koa) }]]);
  });

  test('a step may find another route with its ctx, after setting a status', async () => {
    const router = new RouteManager().use(Tap(() => {})).GET('/page', () => 'not here');
    router.GET(
      '/',
      withCtx((ctx) =>
        router.find('GET', '/page', {}, undefined, Object.assign(ctx, { status: 404 })),
      ),
    );
    expect(await send(await serve(RouteMiddleware(router)), '/')).toMatchObject({
      status: 404,
      text: 'not here',
    });
  });

  test("an app's own ctx.transport and ctx.onEnd are left alone, and Only still knows", async () => {
    const own = (ctx, next) => {
      ctx.transport ??= 'mailer';
      ctx.onEnd ??= 'mine';
      return next();
    };
    const router = new RouteManager().GET(
      '/',
      Only('http'),
      withCtx((ctx) => [ctx.transport, ctx.onEnd]),
    );
    const origin = await serve(own, RouteMiddleware(router));
    for (const _request of [1, 2])
      expect((await send(origin, '/')).body).toEqual(['mailer', 'mine']);
  });

  test('resolve finds no route through a needless escape', async () => {
    const origin = await serve(resolve(new RouteManager().GET('/admin', () => {})), (ctx) =>
      Object.assign(ctx, { body: { found: !!ctx.route } }),
    );
    expect((await send(origin, '/%61dmin')).body).toEqual({ found: false });
  });
});

test('as middleware, toNode passes on a preflight for a method that it does not serve', async () => {
  const router = new RouteManager().GET('/b', () => 'b');
  const app = express5()
    .use(toNode(router, { cors: { origin: '*' } }))
    .options('/b', (_req, res) => res.send('from Express'));
  const origin = await listen(app);
  const preflight = (method) =>
    send(origin, '/b', {
      method: 'OPTIONS',
      headers: { origin: 'http://localhost', 'access-control-request-method': method },
    });
  expect([(await preflight('DELETE')).text, (await preflight('GET')).status]).toEqual([
    'from Express',
    204,
  ]);
});

test('toNode drops a fragment', async () => {
  const router = new RouteManager().GET('/u/:id', ({ id }, _headers, _body, { query }) => [
    id,
    query.a ?? null,
  ]);
  const origin = await listen(toNode(router));
  expect([(await send(origin, '/u/7#x')).body, (await send(origin, '/u/7?a=1#x')).body]).toEqual([
    ['7', null],
    ['7', '1'],
  ]);
});
