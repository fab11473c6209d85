// How the router and other Koa middleware share one ctx.
import { PassThrough } from 'node:stream';
import { fileURLToPath } from 'node:url';
import cors from '@koa/cors';
import Koa3 from 'koa';
import bodyParser from 'koa-bodyparser';
import serveFiles from 'koa-static';
import Koa2 from 'koa2';
import RouteManager, { RouteError } from 'one-track';
import RouteMiddleware, { fromKoa } from 'one-track-koa';
import validate from 'one-track-validate';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { listen, send } from '../../../test/support/http.js';

const FOLDER = fileURLToPath(new URL('.', import.meta.url));
const NOT_FOUND = { code: 404, message: 'Not Found' };
const withCtx = (handler) => (_params, _headers, _body, ctx) => handler(ctx);
const after = (act) => (ctx, next) => next().then(() => act(ctx));
const routed = (...steps) => RouteMiddleware(new RouteManager().ALL('/', ...steps));

describe.each([
  ['Koa 3', Koa3],
  ['Koa 2', Koa2],
])('%s', (_name, Koa) => {
  async function serve(...middleware) {
    const app = new Koa().on('error', () => {});
    for (const each of middleware) app.use(each);
    const origin = await listen(app.callback());
    return (path = '/', options?) => send(origin, path, options);
  }

  test.each([
    [500, undefined, ['upstream=1; path=/']],
    [409, 'public, max-age=86400', ['upstream=1; path=/', 'session=1; path=/']],
  ])(
    "a %i keeps upstream's headers, and this much of a step's: %s",
    async (status, caching, cookies) => {
      const setCookie = (ctx, name) => ctx.cookies.set(name, '1', { httpOnly: false });
      const failing = withCtx((ctx) => {
        ctx.set('cache-control', 'public, max-age=86400');
        setCookie(ctx, 'session');
        throw new RouteError(status);
      });
      const call = await serve(
        cors({ origin: '*' }),
        (ctx, next) => setCookie(ctx, 'upstream') && next(),
        routed(failing),
      );
      const { headers } = await call('/', { headers: { origin: 'http://localhost' } });
      expect([
        headers['cache-control'],
        headers['set-cookie'],
        headers['access-control-allow-origin'],
      ]).toEqual([caching, cookies, '*']);
    },
  );

  test('a stream that is returned after ctx.flushHeaders() is sent', async () => {
    const step = withCtx((ctx) => {
      ctx.status = 200;
      ctx.flushHeaders();
      return new PassThrough().end('streamed');
    });
    expect((await (await serve(routed(step)))()).text).toBe('streamed');
  });

  test('a stream that is returned after the response was taken over is closed', async () => {
    const stream = new PassThrough();
    const step = withCtx((ctx) => Object.assign(ctx, { respond: false }).res.end('own') && stream);
    expect([(await (await serve(routed(step)))()).text, stream.destroyed]).toEqual(['own', true]);
  });

  test.each([false, 0, 1.5, null])('an envelope finds %s as data', async (value) => {
    const envelope = after((ctx) => Object.assign(ctx, { body: { data: ctx.body } }));
    expect(
      (
        await (
          await serve(
            envelope,
            routed(() => value),
          )
        )()
      ).body,
    ).toEqual({ data: value });
    const head = await (await serve(routed(() => value)))('/', { method: 'HEAD' });
    expect(head.headers['content-length']).toBe(String(String(value).length));
  });

  test.each([
    [{ a: 1 }, 'application/json; charset=utf-8'],
    [new Blob(['a'], { type: 'text/csv' }), 'text/csv'],
    ['<p>', 'text/html; charset=utf-8'],
  ])("beside the app's default type, %o is sent as %s", async (value, type) => {
    const call = await serve(
      (ctx, next) => Object.assign(ctx, { type: 'html' }) && next(),
      routed(() => value),
    );
    expect((await call()).headers['content-type']).toBe(type);
  });

  test.each([
    ['a guard that declines', [fromKoa(async (_ctx, _next) => {}), () => 'private'], 404],
    ['koa-static without the file', [fromKoa(serveFiles(FOLDER))], 404],
    ['a one-argument controller', [fromKoa((_ctx) => {})], 204],
    [
      'middleware before a handler that returns nothing',
      [fromKoa((_ctx, next) => next()), () => {}],
      204,
    ],
    ['middleware after such a handler', [() => {}, fromKoa((_ctx, next) => next())], 204],
  ])('%s gives its status', async (_case, steps, status) => {
    expect((await (await serve(routed(...steps)))()).status).toBe(status);
  });

  describe('after an unmatched request, upstream middleware', () => {
    test('such as deferred koa-static may send a file', async () => {
      const call = await serve(
        serveFiles(FOLDER, { defer: true }),
        routed(() => 'root'),
      );
      expect(await call('/index.ts')).toMatchObject({
        status: 200,
        text: expect.stringContaining('export'),
      });
      expect(await call('/missing.ts')).toMatchObject({ status: 404, body: NOT_FOUND });
      expect((await call('/missing.ts', { method: 'HEAD' })).headers['content-type']).toContain(
        'json',
      );
    });

    test.each([
      ['a fallback', (ctx) => ctx.body ?? Object.assign(ctx, { body: 'page' }), 200],
      ['an error page', (ctx) => ctx.status === 404 && Object.assign(ctx, { body: 'page' }), 404],
      ['an envelope', (ctx) => Object.assign(ctx, { body: { data: ctx.body } }), 404],
      ['a redirect', (ctx) => ctx.redirect('/'), 302],
    ])('such as %s gets the status that it expects', async (_case, act, status) => {
      expect(
        (
          await (
            await serve(
              after(act),
              routed(() => 'root'),
            )
          )('/other')
        ).status,
      ).toBe(status);
    });
  });

  test('a response schema leaves alone a step that responds by itself', async () => {
    const own = withCtx((ctx) => {
      ctx.respond = false;
      ctx.status = 200;
      setImmediate(() => ctx.res.end('own'));
    });
    expect((await (await serve(routed(validate({ 200: { id: z.number() } }), own)))()).text).toBe(
      'own',
    );
  });

  test('a body without a content type does not pass as an empty one', async () => {
    const step = vi.fn();
    const call = await serve(
      bodyParser(),
      routed(validate({ body: { n: z.number().optional() } }), step),
    );
    expect((await call('/', { method: 'POST', body: '{"n":1}' })).status).toBe(415);
    expect(step).not.toHaveBeenCalled();
  });

  test('readBody uses what a body parser has read, and reads what it has skipped', async () => {
    const router = new RouteManager().POST('/', (_params, _headers, body) => ({ body }));
    const call = await serve(bodyParser(), RouteMiddleware(router, { readBody: true }));
    const post = (type) =>
      call('/', { method: 'POST', headers: { 'content-type': type }, body: '[1]' });
    expect([(await post('application/json')).body, (await post('text/plain')).body]).toEqual([
      { body: [1] },
      { body: '[1]' },
    ]);
  });

  test("an app's own ctx.signal is left alone", async () => {
    const app = new Koa().use(routed(withCtx((ctx) => ctx.signal)));
    app.context.signal = 'green';
    expect((await send(await listen(app.callback()), '/')).text).toBe('green');
  });
});

test.each([
  [() => fromKoa(function* () {}), 'generator function'],
  [() => fromKoa(async function* () {}), 'generator function'],
  [
    () => RouteMiddleware(new RouteManager(), { methodNotAllowed: new Error() }),
    'a function that returns the error',
  ],
  [() => RouteMiddleware(new RouteManager(), { bodyLimit: 1 }), 'needs readBody'],
])('a mistake throws at start-up: %#', (make, message) => {
  expect(make).toThrow(message);
});
