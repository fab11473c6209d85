// How a response ends on each HTTP transport: what `ctx.onEnd` is told, and what the client gets.
import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { PassThrough } from 'node:stream';
import RouteManager, { Reply } from 'one-track';
import { describe, expect, test, vi } from 'vitest';
import { listen, send } from '../support/http.js';
import { HTTP_SERVERS } from '../support/http-servers.js';
import { listenHttp2 } from '../support/http2.js';

const eventually = (read) => expect.poll(read, { timeout: 10_000 });
const open = (origin) =>
  request(origin, { agent: false })
    .on('error', () => {})
    .end();

describe.each(Object.entries(HTTP_SERVERS))('%s', (_name, listenerFor) => {
  async function serve(steps, options = {}, meta = {}) {
    const endings = [];
    const onError = vi.fn();
    const onRequest = (ctx) => ctx.onEnd((ending) => endings.push(ending));
    const router = new RouteManager({ onRequest }).ALL('/', ...[steps].flat(), meta);
    const listener = listenerFor(router, { onError, ...options });
    return { origin: await listen(listener), endings, onError };
  }

  test('a client that leaves before the response gets no status', async () => {
    const handler = vi.fn(() => new Promise(() => {}));
    const { origin, endings } = await serve(handler);
    const client = open(origin);
    await eventually(() => handler.mock.calls.length).toBe(1);
    client.destroy();
    await eventually(() => endings).toEqual([
      { status: undefined, error: undefined, aborted: true },
    ]);
  });

  test('a stream ends with its last byte, its failure or its client', async () => {
    let stream = null;
    const { origin, endings } = await serve(() => {
      stream = new PassThrough();
      stream.write('start');
      return stream;
    });
    const error = new Error('disk gone');
    const ways = [
      [() => stream.end(), { status: 200, error: undefined, aborted: false }],
      [() => stream.destroy(error), { status: 200, error, aborted: false }],
      [(client) => client.destroy(), { status: 200, error: undefined, aborted: true }],
    ];
    for (const [end, expected] of ways) {
      const client = open(origin);
      (await once(client, 'response'))[0].on('error', () => {}).resume();
      expect(endings).toEqual([]);
      end(client);
      await eventually(() => endings).toEqual([expected]);
      endings.length = 0;
    }
  });

  test('onRequest sees a request whose body cannot be read', async () => {
    const { origin, endings } = await serve(() => 'unreached');
    await send(origin, '/', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: '{',
    });
    await eventually(() => endings).toMatchObject([{ status: 400, error: { code: 400 } }]);
  });

  test.each([
    [10, 413],
    [1000, 200],
  ])("meta.bodyLimit of %i replaces the adapter's limit", async (bodyLimit, status) => {
    const { origin } = await serve(
      () => 'ok',
      { bodyLimit: bodyLimit === 10 ? 1000 : 10 },
      { bodyLimit },
    );
    expect((await send(origin, '/', { method: 'POST', body: 'x'.repeat(100) })).status).toBe(
      status,
    );
  });

  test('a stream of objects is a 500', async () => {
    const { origin, onError } = await serve(async function* () {
      yield { a: 1 };
    });
    expect((await send(origin, '/')).status).toBe(500);
    expect(onError.mock.calls[0][0].message).toContain('must give text or bytes');
  });

  test('a type without a body is sent', async () => {
    const { origin } = await serve(
      () => new Reply(undefined, { status: 200, headers: { 'content-type': 'text/csv' } }),
    );
    expect(await send(origin, '/')).toMatchObject({
      status: 200,
      text: '',
      headers: { 'content-type': 'text/csv' },
    });
  });

  test.each([
    ['longer', 'cdef'],
    ['shorter', ''],
  ])('a stream that is %s than its Content-Length closes the connection', async (_how, rest) => {
    const stream = new PassThrough();
    stream.write('ab');
    const { origin, onError } = await serve(
      () => new Reply(stream, { headers: { 'content-length': 3 } }),
    );
    const socket = connect(new URL(origin).port, '127.0.0.1').on('error', () => {});
    let received = '';
    socket.on('data', (data) => {
      received += data;
    });
    socket.write('GET / HTTP/1.1\r\nHost: localhost\r\n\r\n');
    await eventually(() => received).toMatch(/ab$/);
    stream.end(rest);
    await once(socket, 'close');
    expect(received).not.toContain('cdef');
    // Koa 3 reports it once its side has closed, which the client may see first.
    await eventually(() => onError.mock.calls[0]?.[0].message).toContain('Content-Length is 3');
  });
});

test.each(['Node', 'Koa 3', 'Koa 2'])(
  '%s resets an HTTP/2 stream whose response fails',
  async (name) => {
    const stream = new PassThrough();
    stream.write('part');
    const router = new RouteManager().GET('/', () => stream);
    const outgoing = (await listenHttp2(HTTP_SERVERS[name](router, { onError() {} }))).request({
      ':path': '/',
    });
    await once(outgoing, 'data');
    stream.destroy(new Error('broke'));
    await once(outgoing, 'error');
    expect(outgoing.rstCode).toBe(2);
  },
);
