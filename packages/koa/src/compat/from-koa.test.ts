import { gunzipSync } from 'node:zlib';
import cors from '@koa/cors';
import Koa3 from 'koa';
import bodyParser from 'koa-bodyparser';
import compress from 'koa-compress';
import logger from 'koa-logger';
import Koa2 from 'koa2';
import RouteManager, { Around, Reply, respond, Tap } from 'one-track';
import RouteMiddleware, { fromKoa } from 'one-track-koa';
import { describe, expect, test, vi } from 'vitest';
import { listen, send } from '../../../../test/support/http.js';

const LONG = { text: 'a'.repeat(5000) };
const ZIPPED = { headers: { 'accept-encoding': 'gzip' } };
const passing = fromKoa((_ctx, next) => next());

describe.each([
  ['Koa 3', Koa3],
  ['Koa 2', Koa2],
])('%s', (_name, Koa) => {
  async function serve(router) {
    const origin = await listen(new Koa().use(RouteMiddleware(router)).callback());
    return (path, options?) => send(origin, path, options);
  }
  const serveSteps = (...steps) => serve(new RouteManager().ALL('/', ...steps));

  test('@koa/cors marks answers and errors, and takes a preflight that has a route', async () => {
    const router = new RouteManager()
      .use(fromKoa(cors({ origin: '*' })))
      .GET('/', () => 'ok')
      .PUT('/', () => Promise.reject({ code: 401 }))
      .OPTIONS('{/*any}', () => {});
    const call = await serve(router);
    const headers = { origin: 'http://localhost', 'access-control-request-method': 'PUT' };
    const marked = { 'access-control-allow-origin': '*' };
    expect(await call('/', { headers })).toMatchObject({ text: 'ok', headers: marked });
    expect(await call('/', { method: 'PUT', headers })).toMatchObject({
      body: { code: 401 },
      headers: marked,
    });
    expect(await call('/', { method: 'OPTIONS', headers })).toMatchObject({
      status: 204,
      headers: { ...marked, 'access-control-allow-methods': expect.stringContaining('PUT') },
    });
  });

  test.each([
    ['before the handler', (zip) => [zip, () => LONG]],
    ['after the handler', (zip) => [() => LONG, zip]],
    [
      'between other middleware',
      (zip) => [passing, zip, passing, () => new Reply(LONG, { status: 201 })],
    ],
    [
      'around a stream',
      (zip) => [
        passing,
        zip,
        () =>
          new Reply(new Blob([JSON.stringify(LONG)]).stream(), {
            headers: { 'content-type': 'application/json' },
          }),
      ],
    ],
  ])('koa-compress works %s', async (_place, stepsWith) => {
    const call = await serveSteps(...stepsWith(fromKoa(compress())));
    const { bytes, headers } = await call('/', ZIPPED);
    expect([headers['content-encoding'], headers['content-type'].split(';')[0]]).toEqual([
      'gzip',
      'application/json',
    ]);
    expect(JSON.parse(gunzipSync(bytes))).toEqual(LONG);
  });

  test('koa-logger sees the status of answers and of errors', async () => {
    const statuses = [];
    const log = fromKoa(logger((_line, args) => statuses.push(args[3])));
    const call = await serve(
      new RouteManager()
        .use(log)
        .GET('/', () => new Reply('a', { status: 201 }))
        .PUT('/', () => Promise.reject({ code: 403 })),
    );
    await call('/');
    await call('/', { method: 'PUT' });
    await vi.waitFor(() => expect(statuses.filter(Boolean)).toEqual([201, 403]));
  });

  test('the body that koa-bodyparser reads reaches the next step', async () => {
    const call = await serveSteps(fromKoa(bodyParser()), (_params, _headers, body) => body);
    expect(
      (
        await call('/', {
          method: 'POST',
          headers: { 'content-type': 'application/json' },
          body: '[1]',
        })
      ).body,
    ).toEqual([1]);
  });

  test('in the middle of a pipeline it leaves the arguments alone', async () => {
    const call = await serveSteps(
      () => [1, 2],
      passing,
      (a, b) => a + b,
    );
    expect((await call('/')).body).toBe(3);
  });

  test('a controller sees replaced params, and may call next at the end', async () => {
    const controller = fromKoa(
      (ctx, next) => Object.assign(ctx, { status: 201, body: ctx.params }) && next(),
    );
    const call = await serve(
      new RouteManager().param('id', Number).GET('/:id', (...args) => args, controller),
    );
    expect(await call('/7')).toMatchObject({ status: 201, body: { id: 7 } });
  });

  test('middleware that does not call next ends the pipeline', async () => {
    const handler = vi.fn();
    const call = await serveSteps(
      fromKoa((ctx) => Object.assign(ctx, { status: 401 })),
      handler,
    );
    expect((await call('/')).status).toBe(401);
    expect(handler).not.toHaveBeenCalled();
  });

  test('what middleware changes afterwards stays, and nothing is written twice', async () => {
    const after = fromKoa(async (ctx, next) => {
      await next();
      ctx.set('x-by', `${ctx.response.get('x-by')} and middleware`);
    });
    const call = await serveSteps(
      after,
      () => new Reply('a', { headers: { 'x-by': 'handler', 'set-cookie': 'a=1' } }),
    );
    expect((await call('/')).headers).toMatchObject({
      'x-by': 'handler and middleware',
      'set-cookie': ['a=1'],
    });
  });

  test('middleware may catch an error, which comes as an Error with a status', async () => {
    const rescue = fromKoa((ctx, next) =>
      next().catch((error) => Object.assign(ctx, { body: [error instanceof Error, error.status] })),
    );
    const call = await serveSteps(rescue, () => Promise.reject({ code: 418 }));
    expect((await call('/')).body).toEqual([true, 418]);
  });

  test.each([
    [{ a: 1 }, 200, 'application/json; charset=utf-8'],
    ['<p>', 201, 'text/html; charset=utf-8'],
  ])("an Around can cache a controller's %j", async (body, status, type) => {
    const controller = vi.fn((ctx) => Object.assign(ctx, { status, body }));
    let cached = null;
    const call = await serveSteps(
      Around(async (next) => (cached ??= await next())),
      fromKoa(controller),
    );
    for (const answer of [await call('/'), await call('/')]) {
      expect(answer).toMatchObject({ status, body, headers: { 'content-type': type } });
    }
    expect(controller).toHaveBeenCalledOnce();
  });

  describe('inside an Around it changes nothing for', () => {
    const marked = () =>
      new Reply(
        { a: 1 },
        { status: 503, headers: { 'set-cookie': 'a=1', 'cache-control': 'max-age=9' } },
      );
    const rewrap = Around(async (next) => {
      const reply = await next();
      return new Reply(reply.body, reply);
    });
    const second = () => {
      let tries = 0;
      return () => (tries++ ? 'fine' : marked());
    };
    const typed = (_params, _headers, _body, ctx) => Object.assign(ctx, { type: 'html' }) && '<p>';

    test.each([
      ['a retry', Around((next) => next().then(() => next())), second],
      ['a dropped answer', Around(async (next) => void (await next())), () => marked],
      [
        'a later failure',
        Around((next) => next().then(() => Promise.reject({ code: 403 }))),
        () => marked,
      ],
      ['a Reply made anew', rewrap, () => marked],
      ['a stream in a new Reply', rewrap, () => () => new Reply(new Blob(['ab']).stream())],
      ['a type set by hand', Around(async (next) => `${await next()}!`), () => typed],
    ])('%s', async (_case, around, makeHandler) => {
      const answers = [];
      for (const middle of [[], [passing], [passing, passing]]) {
        const { status, text, headers } = await (
          await serveSteps(around, ...middle, makeHandler())
        )('/');
        answers.push({ status, text, ...headers, date: undefined });
      }
      expect(answers.slice(1)).toEqual([answers[0], answers[0]]);
    });
  });

  test('a handler that ends after a time-out does not replace its answer', async () => {
    let finish = null;
    const late = () =>
      new Promise((resolve) => {
        finish = resolve;
      });
    const timeOut = Around((next) => Promise.race([next(), Promise.reject({ code: 408 })]));
    const waiting = (_ctx, next) => next().then(() => finish('late') ?? new Promise(setImmediate));
    const app = new Koa()
      .use(waiting)
      .use(RouteMiddleware(new RouteManager().GET('/', timeOut, passing, late)));
    expect(await send(await listen(app.callback()), '/')).toMatchObject({
      status: 408,
      body: { code: 408 },
    });
  });

  test('middleware finds a body on a HEAD too', async () => {
    const stamp = fromKoa((ctx, next) => next().then(() => Object.assign(ctx.body, { b: 2 })));
    const call = await serveSteps(stamp, () => ({ a: 1 }));
    expect(await call('/', { method: 'HEAD' })).toMatchObject({
      status: 200,
      text: '',
      headers: { 'content-length': '13' },
    });
  });

  test("a controller's body outlives its call of next at the end of a pipeline", async () => {
    const controller = fromKoa(
      (ctx, next) => Object.assign(ctx, { body: { name: 'a' } }) && next(),
    );
    for (const loaded of [{ hash: 'secret' }, [1, 2]]) {
      expect((await (await serveSteps(() => loaded, controller))('/')).body).toEqual({ name: 'a' });
    }
  });

  test('an Around that changes the result in place is heard', async () => {
    const stamp = Around(async (next) => Object.assign(await next(), { stamped: true }));
    const call = await serveSteps(stamp, passing, () => ({ a: 1 }));
    expect((await call('/')).body).toEqual({ a: 1, stamped: true });
  });
});

test('what is already a step of ours stays as it is', () => {
  for (const step of [passing, Around((next) => next()), Tap(() => {})])
    expect(fromKoa(step)).toBe(step);
});

test('on another transport it fails with the reason', async () => {
  const onError = vi.fn();
  await respond(new RouteManager().GET('/', passing), { method: 'GET', path: '/' }, { onError });
  expect(onError.mock.calls[0][0].message).toContain('came through Koa');
});
