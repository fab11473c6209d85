import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { connect } from 'node:net';
import { PassThrough } from 'node:stream';
import express5 from 'express';
import express4 from 'express4';
import RouteManager, { events, Reply, RouteError } from 'one-track';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { listen, send } from '../../../test/support/http.js';
import { listenHttp2, sendHttp2 } from '../../../test/support/http2.js';
import toNode from './index.js';

const routeTo = (step) => new RouteManager().ALL('/', step);
const withCtx = (handler) => (_params, _headers, _body, ctx) => handler(ctx);
const echo = routeTo((_params, _headers, body) => ({ body }));
const eventually = (read) => expect.poll(read, { timeout: 10_000 });

test('a wrong router or option is named at once', () => {
  expect(() => toNode({})).toThrow('toNode takes a RouteManager');
  expect(() => toNode(echo, { limit: 1 })).toThrow('no option "limit"');
  expect(() => toNode(echo, { bodyLimit: '1mb' })).toThrow('a number of bytes');
});

test('a subclass that overrides find sees each request', async () => {
  const seen = [];
  class Logging extends RouteManager {
    find(method, path, ...args) {
      seen.push(`${method} ${path}`);
      return super.find(method, path, ...args);
    }
  }
  const origin = await listen(toNode(new Logging().GET('/:id', ({ id }) => id)));
  expect([(await send(origin, '/7?a')).text, seen]).toEqual(['7', ['GET /7']]);
});

test('a request with a whole URL, as sent to a proxy, is routed by its path', async () => {
  const origin = await listen(toNode(routeTo(withCtx((ctx) => ctx.querystring))));
  expect((await send(origin, 'http://example.com/?a=1')).text).toBe('a=1');
});

test('a step may write the response itself, and an error after that breaks it off', async () => {
  const own = await listen(toNode(routeTo(withCtx(({ res }) => void res.end('own')))));
  expect((await send(own, '/')).text).toBe('own');
  const failing = withCtx(({ res }) => res.write('half') && Promise.reject(new RouteError(409)));
  await expect(send(await listen(toNode(routeTo(failing))), '/')).rejects.toThrow();
});

test('the stream of a pipelined request is closed when the client leaves before its turn', async () => {
  const sources = [];
  const step = () => events(sources[sources.push(new PassThrough()) - 1]);
  const { port } = new URL(await listen(toNode(routeTo(step))));
  const socket = connect(port, '127.0.0.1');
  socket.write('GET / HTTP/1.1\r\nHost: a\r\n\r\n'.repeat(2));
  await eventually(() => sources.length).toBe(2);
  socket.destroy();
  await eventually(() => sources.map(({ destroyed }) => destroyed)).toEqual([true, true]);
});

describe('Expect: 100-continue', () => {
  async function upload(takesOver, path, body) {
    const listener = toNode(echo, { bodyLimit: 5 });
    const server = createServer(listener).listen(0, '127.0.0.1');
    if (takesOver) server.on('checkContinue', listener);
    onTestFinished(() => server.close().closeAllConnections());
    await once(server, 'listening');
    const headers = {
      expect: '100-continue',
      'content-type': 'text/plain',
      'content-length': body.length,
    };
    const client = request({
      host: '127.0.0.1',
      port: server.address().port,
      method: 'PUT',
      path,
      headers,
    });
    let invitations = 0;
    client.on('error', () => {}).on('continue', () => invitations++ || client.end(body));
    const [response] = await once(client, 'response');
    return [response.statusCode, invitations];
  }

  test.each([
    [false, '/', 'small', 200, 1],
    [false, '/', 'too large', 413, 1],
    [true, '/', 'small', 200, 1],
    [true, '/', 'too large', 413, 0],
    [true, '/nowhere', 'small', 404, 0],
  ])(
    'with checkContinue %s, %s and a body that is %s give %i',
    async (takesOver, path, body, ...expected) => {
      expect(await upload(takesOver, path, body)).toEqual(expected);
    },
  );
});

test('a connection serves the next request after a body past the limit', async () => {
  const { port } = new URL(await listen(toNode(echo, { bodyLimit: 5 })));
  const socket = connect(port, '127.0.0.1');
  socket.write(`PUT / HTTP/1.1\r\nHost: a\r\nContent-Length: 200000\r\n\r\n${'x'.repeat(200_000)}`);
  socket.write('GET / HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n');
  expect((await socket.toArray()).join('').match(/HTTP\/1.1 \d+/g)).toEqual([
    'HTTP/1.1 413',
    'HTTP/1.1 200',
  ]);
});

describe('HTTP/2', () => {
  test('steps get a host in place of the pseudo-headers, and may send a connection header', async () => {
    const step = (_params, headers) =>
      new Reply(Object.keys(headers), {
        headers: { connection: 'close', 'keep-alive': 'timeout=5' },
      });
    expect((await sendHttp2(await listenHttp2(toNode(routeTo(step))), '/')).text).toBe('["host"]');
  });

  test('an upload that is cancelled midway reaches no route', async () => {
    const [step, format] = [vi.fn(), vi.fn()];
    const router = new RouteManager({ errors: { format } }).POST('/', step);
    const stream = (await listenHttp2(toNode(router))).request({ ':method': 'POST' });
    stream.on('error', () => {}).write('half', () => stream.destroy());
    await eventually(() => format.mock.calls[0]?.[0].code).toBe(400);
    expect(step).not.toHaveBeenCalled();
  });

  test('cancelling one request aborts its signal and closes its stream', async () => {
    const source = new PassThrough();
    const signals = [];
    const session = await listenHttp2(
      toNode(routeTo(withCtx((ctx) => signals.push(ctx.signal) && events(source)))),
    );
    const stream = session.request();
    await once(stream, 'response');
    stream.destroy();
    await eventually(() => [signals[0].aborted, source.destroyed]).toEqual([true, true]);
  });
});

describe.each([
  ['Express 5', express5],
  ['Express 4', express4],
])('%s', (_name, express) => {
  test('an unmatched request goes on with its body unread, and a 404 of a route does not', async () => {
    const router = new RouteManager().GET('/gone', () => new RouteError(404));
    const app = express().use(toNode(router), express.text(), (req, res) =>
      res.send(`later ${req.body}`),
    );
    const origin = await listen(app);
    const post = { method: 'POST', headers: { 'content-type': 'text/plain' }, body: 'x' };
    expect((await send(origin, '/gone', post)).text).toBe('later x');
    expect((await send(origin, '/gone')).body).toEqual({ code: 404, message: 'Not Found' });
  });

  test('under mount paths, routes and named redirects work', async () => {
    const router = new RouteManager()
      .GET('user', '/users/:id', ({ id }) => id)
      .redirect('/old/:id', 'user');
    const origin = await listen(express().use('/a', express.Router().use('/:b', toNode(router))));
    expect((await send(origin, '/a/b/users/7')).text).toBe('7');
    expect((await send(origin, '/a/b/old/7?x=1')).headers.location).toBe('/a/b/users/7?x=1');
  });

  test("a parser's body is used, even an empty one", async () => {
    const origin = await listen(
      express().use(express.json(), express.urlencoded({ extended: true }), toNode(echo)),
    );
    const bodyFor = async (type, body) =>
      (await send(origin, '/', { method: 'POST', headers: { 'content-type': type }, body })).body;
    expect(await bodyFor('application/x-www-form-urlencoded', 'a[b]=1')).toEqual({
      body: { a: { b: '1' } },
    });
    expect(await bodyFor('application/json', '{}')).toEqual({ body: {} });
    expect(await bodyFor('application/json', '')).toEqual({});
  });

  test("middleware's headers stay, and a 5xx drops those that a step set", async () => {
    const step = withCtx(({ res, query }) => {
      res.setHeader('cache-control', 'public');
      return query.fail
        ? new Error('failed')
        : new Reply('ok', { headers: { 'set-cookie': 'b=2' } });
    });
    const upstream = (_req, res, next) => res.cookie('a', '1') && next();
    const origin = await listen(express().use(upstream, toNode(routeTo(step), { onError() {} })));
    const headersFor = async (path) => {
      const { headers } = await send(origin, path);
      return [headers['set-cookie'], headers['cache-control']];
    };
    expect(await headersFor('/')).toEqual([['a=1; Path=/', 'b=2'], 'public']);
    expect(await headersFor('/?fail=1')).toEqual([['a=1; Path=/'], undefined]);
  });
});
