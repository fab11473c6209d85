import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { get } from 'node:http';
import { PassThrough, Readable } from 'node:stream';
import Koa3 from 'koa';
import bodyParser from 'koa-bodyparser';
import mount from 'koa-mount';
import Koa2 from 'koa2';
import RouteManager, { Reply, RouteError } from 'one-track';
import RouteMiddleware, { resolve } from 'one-track-koa';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { listen, send } from '../../../test/support/http.js';

const MASKED = { code: 500, message: 'Internal Server Error' };
const JSON_TYPE = 'application/json; charset=utf-8';
const TEXT = 'text/plain; charset=utf-8';
const BYTES = 'application/octet-stream';
const throwing = (error) => () => Promise.reject(error);
const withCtx = (handler) => (_params, _headers, _body, ctx) => handler(ctx);
const circular = {};
circular.self = circular;

describe.each([
  ['Koa 3', Koa3],
  ['Koa 2', Koa2],
])('%s', (_name, Koa) => {
  async function serve(...middleware) {
    const app = new Koa();
    const errors = [];
    app.on('error', (error) => errors.push(error));
    for (const each of middleware) app.use(each);
    const origin = await listen(app.callback());
    return { origin, errors, call: (path, options?) => send(origin, path, options) };
  }
  const serveStep = (step, options?) =>
    serve(RouteMiddleware(new RouteManager().GET('/', step), options));

  test('data leaves ctx as Koa’s own setter does', async () => {
    const seen = [];
    const look = async (ctx, next) => {
      if (ctx.query.length) ctx.set('content-length', '1');
      await next();
      const { req: _req, res: _res, ctx: _ctx, app: _app, request: _, ...fields } = ctx.response;
      seen.push([ctx.status, ctx.message, ctx.body, { ...ctx.response.headers }, fields]);
    };
    const ours = await serve(look, RouteMiddleware(new RouteManager().GET('/', () => ({ a: 1 }))));
    const bare = await serve(look, (ctx) => {
      ctx.body = { a: 1 };
    });
    for (const path of ['/', '/?length=1']) {
      for (const { call } of [ours, bare]) expect((await call(path)).body).toEqual({ a: 1 });
      expect(seen.at(-2)).toEqual(seen.at(-1));
    }
  });

  test.each([
    ['body', 'the app', (ctx) => ctx.app.response, { a: 1 }],
    ['status', 'the app', (ctx) => ctx.app.response, 200],
    ['body', 'one response', (ctx) => ctx.response, { a: 1 }],
    ['status', 'one response', (ctx) => ctx.response, 200],
  ])('data goes through a %s setter that wraps Koa’s on %s', async (name, _on, holderOf, value) => {
    const set = [];
    const wrap = (ctx, next) => {
      if (!ctx.query.wrap) return next();
      const koas = Object.getOwnPropertyDescriptor(Object.getPrototypeOf(ctx.app.response), name);
      Object.defineProperty(holderOf(ctx), name, {
        get: koas.get,
        set(given) {
          set.push(given);
          koas.set.call(this, given);
        },
      });
      return next();
    };
    const router = new RouteManager().GET('/', () => ({ a: 1 }));
    const { call } = await serve(wrap, RouteMiddleware(router));
    for (const path of ['/', '/?wrap=1']) expect((await call(path)).body).toEqual({ a: 1 });
    expect(set).toEqual([value]);
  });

  test('data goes through a body setter that was patched into Koa itself', async () => {
    const shared = Object.getPrototypeOf(new Koa().response);
    const koas = Object.getOwnPropertyDescriptor(shared, 'body');
    const set = vi.fn(koas.set);
    Object.defineProperty(shared, 'body', { ...koas, set });
    onTestFinished(() => void Object.defineProperty(shared, 'body', koas));
    const { call } = await serveStep(() => ({ a: 1 }));
    expect((await call('/')).body).toEqual({ a: 1 });
    expect(set.mock.calls).toEqual([[{ a: 1 }]]);
  });

  test.each([
    ['an object', () => ({ a: 1 }), 200, JSON_TYPE, { a: 1 }],
    ['an array', () => [1, 2], 200, JSON_TYPE, [1, 2]],
    ['text that looks like HTML', () => '<b>é', 200, TEXT, '<b>é'],
    ['empty text', () => '', 200, TEXT, ''],
    ['null', () => null, 200, JSON_TYPE, null],
    ['0', () => 0, 200, JSON_TYPE, 0],
    ['false', () => false, 200, JSON_TYPE, false],
    ['bytes', () => new Uint8Array([0, 104, 105]).subarray(1), 200, BYTES, 'hi'],
    ['a Node stream', () => Readable.from(['a', 'b']), 200, BYTES, 'ab'],
    ['a web stream', () => new Blob(['ab']).stream(), 200, BYTES, 'ab'],
    ['undefined', () => {}, 204, undefined, ''],
    [
      'a Reply',
      () =>
        new Reply({ a: 1 }, { status: 201, headers: { 'content-type': 'application/ld+json' } }),
      201,
      'application/ld+json',
      { a: 1 },
    ],
    ['a Reply without a body', () => new Reply(undefined, { status: 202 }), 202, undefined, ''],
    ['a 304 with a body', () => new Reply('no', { status: 304 }), 304, undefined, ''],
    [
      'a thrown object',
      throwing({ code: 401, message: 'who?' }),
      401,
      JSON_TYPE,
      { code: 401, message: 'who?' },
    ],
    [
      'a RouteError',
      throwing(new RouteError(422, 'bad', { details: [1] })),
      422,
      JSON_TYPE,
      { code: 422, message: 'bad', details: [1] },
    ],
    [
      'ctx.throw',
      withCtx((ctx) => ctx.throw(403, 'no')),
      403,
      JSON_TYPE,
      { code: 403, message: 'no' },
    ],
    [
      'ctx.body',
      withCtx((ctx) => void Object.assign(ctx, { status: 202, body: '<p>' })),
      202,
      'text/html; charset=utf-8',
      '<p>',
    ],
    [
      'ctx.status alone',
      withCtx((ctx) => void Object.assign(ctx, { status: 404 })),
      404,
      TEXT,
      'Not Found',
    ],
    [
      'a value with ctx.status and ctx.type',
      withCtx((ctx) => Object.assign(ctx, { status: 201, type: 'text/csv' }) && 'a,b'),
      201,
      'text/csv; charset=utf-8',
      'a,b',
    ],
    [
      'a value after ctx.body',
      withCtx((ctx) => Object.assign(ctx, { body: '<p>' }) && '<script>'),
      200,
      TEXT,
      '<script>',
    ],
  ])('%s', async (_case, step, ...expected) => {
    const { call, errors } = await serveStep(step);
    const { status, headers, body } = await call('/');
    expect([status, headers['content-type'], body]).toEqual(expected);
    const head = await call('/', { method: 'HEAD' });
    expect([head.status, head.text]).toEqual([status, '']);
    expect(errors).toEqual([]);
  });

  test.each([
    ['a system error', throwing(Object.assign(new Error('/secret'), { code: 'ENOENT' })), MASKED],
    ['a driver error', throwing({ code: 11000, message: 'secret' }), MASKED],
    ['a string', throwing('secret'), MASKED],
    ['null', throwing(null), MASKED],
    ['a circular result', () => circular, MASKED],
    ["the call's own arguments", (...args) => args, MASKED],
    [
      'a line break in a header',
      () => new Reply('a', { headers: { a: 'b\r\ninjected: yes' } }),
      MASKED,
    ],
    [
      'a plain 5xx',
      throwing({ status: 502, message: 'secret' }),
      { code: 502, message: 'Bad Gateway' },
    ],
    ['a RouteError 5xx', throwing(new RouteError(503, 'later')), { code: 503, message: 'later' }],
  ])('%s goes to the error event', async (_case, step, expected) => {
    const { call, errors } = await serveStep(step);
    const { status, headers, body } = await call('/');
    expect([status, body, headers.injected, headers.a]).toEqual([
      expected.code,
      expected,
      undefined,
      undefined,
    ]);
    expect(errors).toEqual([expect.any(Error)]);
  });

  test('a first step gets params, headers, body and ctx, with and without a body parser', async () => {
    const router = new RouteManager().POST('echo', '/:id', (params, headers, body, ctx) => ({
      params,
      key: headers['x-key'],
      body,
      query: ctx.query,
      seen: [ctx.params.id, ctx.route.name],
    }));
    const request = {
      method: 'POST',
      headers: { 'X-Key': 'k', 'content-type': 'application/json' },
      body: '{"a":1}',
    };
    const expected = {
      params: { id: 'é/' },
      key: 'k',
      query: { q: ['1', '2'] },
      seen: ['é/', 'echo'],
    };
    const parsed = await serve(bodyParser(), RouteMiddleware(router));
    const bare = await serve(RouteMiddleware(router));
    expect((await parsed.call('/%C3%A9%2F?q=1&q=2', request)).body).toEqual({
      ...expected,
      body: { a: 1 },
    });
    expect((await bare.call('/%C3%A9%2F?q=1&q=2', request)).body).toEqual(expected);
  });

  test('HEAD has the length that GET would send', async () => {
    const { call } = await serveStep(() => ({ é: 1 }));
    expect((await call('/', { method: 'HEAD' })).headers).toMatchObject({
      'content-length': '8',
      'content-type': JSON_TYPE,
    });
  });

  test('cookies from ctx and from a Reply stay separate', async () => {
    const { call } = await serveStep(
      withCtx(
        (ctx) =>
          ctx.cookies.set('a', '1', { httpOnly: false }) &&
          new Reply('', { headers: { 'Set-Cookie': ['b=2', 'c=3'] } }),
      ),
    );
    expect((await call('/')).headers['set-cookie']).toEqual(['a=1; path=/', 'b=2', 'c=3']);
  });

  test('ctx.redirect works, and an error drops the headers of the answer that it replaces', async () => {
    const redirecting = await serveStep(withCtx((ctx) => ctx.redirect('/there')));
    expect(await redirecting.call('/')).toMatchObject({
      status: 302,
      headers: { location: '/there' },
    });
    const failing = await serveStep(withCtx((ctx) => ctx.attachment('a.csv') ?? ctx.throw(409)));
    const { headers } = await failing.call('/');
    expect([headers['content-disposition'], headers['content-type']]).toEqual([
      undefined,
      JSON_TYPE,
    ]);
  });

  test('upstream middleware finds data as data', async () => {
    const envelope = async (ctx, next) => {
      await next();
      ctx.body = { data: ctx.body };
    };
    const { call } = await serve(envelope, RouteMiddleware(new RouteManager().GET('/', () => [1])));
    expect((await call('/')).body).toEqual({ data: [1] });
  });

  test.each([
    ['nothing', () => {}],
    ['a length', (ctx) => ctx.set('Content-Length', '999')],
    ['a status text', (ctx) => Object.assign(ctx, { message: 'Stale' })],
  ])('returned data leaves ctx as setting ctx.body does, after %s was set', async (_what, set) => {
    const seen = [];
    const watch = async (ctx, next) => {
      set(ctx);
      await next();
      seen.push([ctx.status, ctx.message, ctx.length, ctx.body, { ...ctx.response.headers }]);
    };
    const routed = RouteMiddleware(new RouteManager().GET('/', () => ({ a: 1 })));
    for (const answer of [routed, (ctx) => Object.assign(ctx, { body: { a: 1 } })]) {
      await (await serve(watch, answer)).call('/');
    }
    expect(seen).toHaveLength(2);
    expect(seen[0]).toEqual(seen[1]);
  });

  test('data is serialised once', async () => {
    const toJSON = vi.fn(() => 1);
    const { call } = await serveStep(() => [{ toJSON }]);
    expect((await call('/')).body).toEqual([1]);
    expect(toJSON).toHaveBeenCalledOnce();
  });

  test("an error of upstream middleware is still Koa's to answer", async () => {
    const failing = (ctx, next) => next().then(() => ctx.throw(403, 'afterwards'));
    const { call } = await serve(failing, RouteMiddleware(new RouteManager().GET('/', () => ({}))));
    expect(await call('/')).toMatchObject({ status: 403, text: 'afterwards' });
  });

  test('a handler may write to the socket itself', async () => {
    const { call } = await serveStep(
      withCtx((ctx) => Object.assign(ctx, { respond: false }).res.writeHead(200).end('raw')),
    );
    expect((await call('/')).text).toBe('raw');
  });

  test('1,000 concurrent calls never see the params of another', async () => {
    const everyone = [];
    const gather = (params) =>
      new Promise((release) => {
        if (everyone.push(() => release(params)) === 1000)
          for (const go of everyone.reverse()) go();
      });
    const { call } = await serve(
      RouteMiddleware(new RouteManager().GET('/:a/:b', gather, ({ a, b }) => `${a} ${b}`)),
    );
    const numbers = Array.from({ length: 1000 }, (_, n) => n);
    const answers = await Promise.all(numbers.map((n) => call(`/${n}/${-n}`)));
    expect(answers.map(({ text }) => text)).toEqual(numbers.map((n) => `${n} ${-n}`));
  });

  describe('streams', () => {
    test.each([
      ['is returned', (stream) => () => stream],
      ['is put on ctx', (stream) => withCtx((ctx) => void Object.assign(ctx, { body: stream }))],
      ['is a web stream', (stream) => () => Readable.toWeb(stream)],
    ])(
      'one that %s and fails midway aborts the response, and the server lives',
      async (_case, stepFor) => {
        const stream = new PassThrough();
        stream.write('start');
        const router = new RouteManager().GET('/', stepFor(stream)).GET('/alive', () => 'yes');
        const { origin, call, errors } = await serve(RouteMiddleware(router));
        const [response] = await once(get(origin), 'response');
        stream.destroy(new Error('disk gone'));
        await expect(response.toArray()).rejects.toThrow('aborted');
        expect((await call('/alive')).text).toBe('yes');
        await vi.waitFor(() => expect(errors.map(({ message }) => message)).toContain('disk gone'));
      },
    );

    test('one that is closed midway aborts, and one that cannot be opened is a 500', async () => {
      const stream = new PassThrough();
      stream.write('start');
      const router = new RouteManager()
        .GET('/', () => stream)
        .GET('/file', () => createReadStream(new URL('missing', import.meta.url)));
      const { origin, call } = await serve(RouteMiddleware(router));
      const [response] = await once(get(origin), 'response');
      stream.destroy();
      await expect(response.toArray()).rejects.toThrow('aborted');
      expect((await call('/')).body).toEqual(MASKED);
      expect((await call('/file')).body).toEqual(MASKED);
    });

    test('one that upstream middleware replaces does not abort', async () => {
      const replacing = async (ctx, next) => {
        await next();
        const { body } = ctx;
        ctx.body = 'other';
        await once(body.destroy(), 'close');
      };
      const { call } = await serve(
        replacing,
        RouteMiddleware(new RouteManager().GET('/', () => new PassThrough())),
      );
      expect((await call('/')).text).toBe('other');
    });

    test('one of objects fails its own request only', async () => {
      const { call, errors } = await serveStep(() => Readable.from([{ row: 1 }]));
      expect((await call('/')).status).toBe(500);
      await vi.waitFor(() => expect(errors[0].code).toBe('ERR_INVALID_ARG_TYPE'));
    });

    test('one whose client leaves is cancelled', async () => {
      const cancel = vi.fn();
      const { origin } = await serveStep(
        () => new ReadableStream({ start: (source) => source.enqueue('a'), cancel }),
      );
      const [response] = await once(get(origin), 'response');
      response.destroy();
      await vi.waitFor(() => expect(cancel).toHaveBeenCalled());
    });
  });

  describe('a miss', () => {
    const routes = () =>
      new RouteManager().GET('/a', () => 'a').GET('/gone', throwing({ code: 404, message: 'own' }));
    const outcome = async (call, method, path) => {
      const { status, headers, body } = await call(path, { method });
      return [status, headers.allow, body.message ?? body];
    };

    test.each([
      ['GET', '/b', 404, undefined, 'Not Found'],
      ['POST', '/a', 405, 'GET, HEAD', 'Method Not Allowed'],
      ['OPTIONS', '/a', 204, 'GET, HEAD', ''],
      ['PURGE', '/a', 501, 'GET, HEAD', 'Not Implemented'],
      ['GET', '/%zz', 400, undefined, 'The path has a broken percent escape'],
    ])('%s %s is a %i when downstream is silent', async (method, path, ...expected) => {
      const { call } = await serve(RouteMiddleware(routes()), (_ctx, next) => next());
      expect(await outcome(call, method, path)).toEqual(expected);
    });

    test("goes downstream, which a handler's own 404 does not", async () => {
      const { call } = await serve(RouteMiddleware(routes()), (ctx) =>
        Object.assign(ctx, { status: 404, body: 'downstream' }),
      );
      expect(await outcome(call, 'GET', '/b')).toEqual([404, undefined, 'downstream']);
      expect(await outcome(call, 'POST', '/a')).toEqual([404, undefined, 'downstream']);
      expect(await outcome(call, 'GET', '/gone')).toEqual([404, undefined, 'own']);
    });

    test('a fallback that asks allowed() leaves OPTIONS and 405 alone', async () => {
      const router = routes();
      const { call } = await serve(RouteMiddleware(router), (ctx) => {
        if (router.allowed(ctx.path).length === 0) ctx.body = 'fallback';
      });
      expect(await outcome(call, 'POST', '/b')).toEqual([200, undefined, 'fallback']);
      expect(await outcome(call, 'POST', '/a')).toEqual([405, 'GET, HEAD', 'Method Not Allowed']);
      expect(await outcome(call, 'OPTIONS', '/a')).toEqual([204, 'GET, HEAD', '']);
    });

    test('a GET fallback route leaves them alone, and an ALL route takes them', async () => {
      const page = await serve(RouteMiddleware(routes().GET('{/*any}', () => 'page')));
      expect(await outcome(page.call, 'POST', '/a')).toEqual([
        405,
        'GET, HEAD',
        'Method Not Allowed',
      ]);
      expect(await outcome(page.call, 'OPTIONS', '/a')).toEqual([204, 'GET, HEAD', '']);
      const all = await serve(RouteMiddleware(routes().ALL('{/*any}', () => 'all')));
      expect(await outcome(all.call, 'POST', '/a')).toEqual([200, undefined, 'all']);
    });

    test('several routers in one app answer it together', async () => {
      const other = new RouteManager().PUT('/a', () => {}).on('PURGE', '/b', () => 'purged');
      const { call } = await serve(RouteMiddleware(routes()), RouteMiddleware(other));
      expect(await outcome(call, 'PUT', '/a')).toEqual([204, undefined, '']);
      expect(await outcome(call, 'POST', '/gone')).toEqual([
        405,
        'GET, HEAD',
        'Method Not Allowed',
      ]);
      expect(await outcome(call, 'OPTIONS', '/a')).toEqual([204, 'GET, HEAD, PUT', '']);
      expect(await outcome(call, 'PURGE', '/c')).toEqual([404, undefined, 'Not Found']);
    });

    test('can be given errors of its own', async () => {
      const options = {
        methodNotAllowed: () => ({ code: 405, message: 'custom' }),
        notImplemented: () => new RouteError(400, 'what?'),
      };
      const { call } = await serve(RouteMiddleware(routes(), options));
      expect(await outcome(call, 'POST', '/a')).toEqual([405, 'GET, HEAD', 'custom']);
      expect(await outcome(call, 'PURGE', '/b')).toEqual([400, undefined, 'what?']);
    });
  });

  describe('{ throw: true }', () => {
    class Custom extends Error {
      status = 405;
    }
    const router = new RouteManager()
      .GET(
        '/object',
        throwing({
          code: 401,
          message: 'who?',
          details: [1],
          headers: { 'www-authenticate': 'Basic' },
        }),
      )
      .GET('/ours', throwing(new RouteError(409, 'taken')))
      .GET('/text', throwing('secret'))
      .GET('/circular', () => circular);

    test.each([
      ['GET', '/object', Error, { status: 401, message: 'who?', details: [1], expose: true }],
      ['HEAD', '/object', Error, { status: 401, message: 'who?' }],
      ['GET', '/ours', RouteError, { status: 409, code: 409 }],
      ['GET', '/text', Error, { status: 500, expose: false, cause: 'secret' }],
      ['GET', '/circular', TypeError, { status: 500 }],
      ['GET', '/none', RouteError, { status: 404 }],
      ['POST', '/ours', Custom, { status: 405 }],
      ['PURGE', '/ours', RouteError, { status: 501 }],
    ])('%s %s reaches upstream middleware as an Error', async (method, path, type, fields) => {
      const caught = [];
      const { call } = await serve(
        (_ctx, next) => next().catch((error) => caught.push(error)),
        RouteMiddleware(router, { throw: true, methodNotAllowed: () => new Custom() }),
      );
      await call(path, { method });
      expect(caught[0]).toBeInstanceOf(type);
      expect(caught[0]).toMatchObject(fields);
    });

    test.each([
      [{ status: 1 }, 500],
      [{ status: 200 }, 500],
      [{ code: 'ENOENT' }, 500],
      [{ status: 502, headers: { 'set-cookie': 'theirs=1' } }, 502],
    ])("an error with %j reveals nothing through Koa's own handler", async (fields, expected) => {
      const error = Object.assign(new Error('secret'), fields);
      const { call, errors } = await serveStep(throwing(error), { throw: true });
      const { status, text, headers } = await call('/');
      expect([status, text.includes('secret'), headers['set-cookie']]).toEqual([
        expected,
        false,
        undefined,
      ]);
      expect(errors[0]).toMatchObject({ cause: error, stack: error.stack });
    });

    test("Koa's own handler then sends status, message and headers", async () => {
      const { call } = await serve(RouteMiddleware(router, { throw: true }));
      expect(await call('/object')).toMatchObject({
        status: 401,
        text: 'who?',
        headers: { 'www-authenticate': 'Basic' },
      });
      expect(await call('/ours')).toMatchObject({ status: 409, text: 'taken' });
      expect(await call('/ours', { method: 'PUT' })).toMatchObject({
        status: 405,
        headers: { allow: 'GET, HEAD' },
      });
      expect(await call('/ours', { method: 'OPTIONS' })).toMatchObject({ status: 204 });
      expect(await call('/text')).toMatchObject({ status: 500, text: 'Internal Server Error' });
    });
  });

  test('resolve only tells later middleware the route', async () => {
    const step = vi.fn();
    const router = new RouteManager().GET('/:id', step, { role: 'admin' });
    const { call } = await serve(resolve(router), (ctx) =>
      Object.assign(ctx, { body: { role: ctx.route?.meta.role, params: ctx.params } }),
    );
    expect((await call('/7')).body).toEqual({ role: 'admin', params: { id: '7' } });
    expect([(await call('/a/b')).body, (await call('/%')).body]).toEqual([{}, {}]);
    expect(step).not.toHaveBeenCalled();
  });

  test("another router's miss does not erase what was resolved", async () => {
    const [a, b] = [new RouteManager().GET('a', '/a', () => {}), new RouteManager()];
    const { call } = await serve(resolve(a), resolve(b), RouteMiddleware(b), (ctx) =>
      Object.assign(ctx, { body: ctx.route.name }),
    );
    expect((await call('/a')).text).toBe('a');
  });

  test('under koa-mount, routes, misses and named redirects work', async () => {
    const router = new RouteManager()
      .GET('user', '/users/:id', ({ id }) => id)
      .redirect('/old/:id', 'user')
      .GET('list', '/list', () => [])
      .redirect('/', 'list');
    const { call } = await serve(
      mount('/a', mount('/b', RouteMiddleware(router))),
      RouteMiddleware(new RouteManager(router, { prefix: '/a/b/c' })),
    );
    expect((await call('/a/b/users/7')).text).toBe('7');
    expect((await call('/a/b/users/7', { method: 'PUT' })).status).toBe(405);
    expect((await call('/a/b/old/7?x=1')).headers.location).toBe('/a/b/users/7?x=1');
    expect((await call('/a/b')).headers.location).toBe('/a/b/list');
    expect((await call('/a/b/c/old/7')).headers.location).toBe('/a/b/c/users/7');
    expect((await call('http://example.com/a/b/old/7')).headers.location).toBe('/a/b/users/7');
  });
});

test('a wrong router or option is named at once', () => {
  expect(() => RouteMiddleware({})).toThrow('takes a RouteManager');
  expect(() => RouteMiddleware(new RouteManager(), { throws: true })).toThrow('no option "throws"');
});
