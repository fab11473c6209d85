// What only the HTTP transports have: connections, and bodies that arrive as bytes.
import { EventEmitter, on, once } from 'node:events';
import { createReadStream } from 'node:fs';
import { request } from 'node:http';
import { PassThrough } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import RouteManager, { events } from 'one-track';
import validate from 'one-track-validate';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { listen, send } from '../support/http.js';
import { HTTP_SERVERS } from '../support/http-servers.js';

const eventually = (read) => expect.poll(read, { timeout: 10_000 });
const post = (type, body) => ({ method: 'POST', headers: { 'content-type': type }, body });
const open = (origin, options?) =>
  request(origin, { agent: false, ...options }).on('error', () => {});

describe.each(Object.entries(HTTP_SERVERS))('%s', (_name, listenerFor) => {
  async function serve(steps, options = {}, routerOptions = {}) {
    const onError = vi.fn();
    const router = new RouteManager(routerOptions).ALL('/', ...[steps].flat());
    return { origin: await listen(listenerFor(router, { onError, ...options })), onError };
  }

  describe('ctx.signal', () => {
    test('is aborted when the client disconnects, and the abort is not reported', async () => {
      const seen = [];
      const { origin, onError } = await serve((_params, _headers, _body, { signal }) => {
        seen.push('started');
        return sleep(60_000, 'late', { signal }).finally(() => seen.push(signal.reason.name));
      });
      const client = open(origin).end();
      await eventually(() => seen).toEqual(['started']);
      client.destroy();
      await eventually(() => seen).toEqual(['started', 'AbortError']);
      await sleep(10);
      expect(onError).not.toHaveBeenCalled();
    });

    test('is already aborted if it is first used after the disconnect', async () => {
      const contexts = [];
      const { origin } = await serve((...args) => contexts.push(args[3]) && new Promise(() => {}));
      const client = open(origin).end();
      await eventually(() => contexts.length).toBe(1);
      client.destroy();
      await sleep(100);
      await eventually(() => contexts[0].signal.aborted).toBe(true);
    });

    test.each([
      ['a value', () => 'done'],
      ['a stream', () => new Blob(['done']).stream()],
    ])('is not aborted after %s has been sent', async (_kind, make) => {
      const signals = [];
      const { origin } = await serve((...args) => signals.push(args[3].signal) && make());
      const client = open(origin).end();
      const [response] = await once(client, 'response');
      await Promise.all([response.toArray(), once(client, 'close')]);
      await sleep(20);
      expect(signals.map(({ aborted }) => aborted)).toEqual([false]);
    });
  });

  describe('a stream', () => {
    test.each([
      ['an iterator', (bus) => on(bus, 'news')],
      [
        'a generator that waits with the signal',
        async function* (bus, signal) {
          for await (const [news] of on(bus, 'news', { signal })) yield news;
        },
      ],
    ])(
      'of events from %s sends its headers at once, and closes when 20 clients leave',
      async (_kind, sourceOf) => {
        const bus = new EventEmitter().setMaxListeners(0);
        const { origin, onError } = await serve((...args) => events(sourceOf(bus, args[3].signal)));
        const clients = Array.from({ length: 20 }, () => open(origin).end());
        const responses = await Promise.all(clients.map((client) => once(client, 'response')));
        expect(responses[0][0].headers['content-type']).toContain('text/event-stream');
        expect(bus.listenerCount('news')).toBe(20);
        for (const client of clients) client.destroy();
        await eventually(() => bus.listenerCount('news')).toBe(0);
        expect(onError).not.toHaveBeenCalled();
      },
    );

    test('that stays quiet has its status sent after a bounded wait, and loses no chunk', async () => {
      const quiet = new PassThrough();
      const [response] = await once(open((await serve(() => quiet)).origin).end(), 'response');
      quiet.end('late');
      expect([response.statusCode, String(await response.toArray())]).toEqual([200, 'late']);
    });

    test('that a step already listens to loses no chunk', async () => {
      const file = new URL(import.meta.url);
      let counted = 0;
      const count = (chunk) => {
        counted += chunk.length;
      };
      const { origin } = await serve(() =>
        createReadStream(file, { highWaterMark: 500 }).on('data', count),
      );
      expect((await send(origin, '/')).bytes.length).toBe(counted);
      expect(counted).toBeGreaterThan(5000);
    });

    test('is read only as fast as a slow client reads it, and arrives whole', async () => {
      const [chunk, total] = [Buffer.alloc(2 ** 16), 1000];
      let made = 0;
      const { origin } = await serve(async function* () {
        for (; made < total; made++) yield chunk;
      });
      const [response] = await once(open(origin).end(), 'response');
      await sleep(200);
      expect(made).toBeLessThan(total / 2);
      let received = 0;
      for await (const { length } of response) received += length;
      expect(received).toBe(total * chunk.length);
    });

    test('is closed with the file that feeds it when the client leaves midway', async () => {
      const file = createReadStream(process.execPath);
      const { origin } = await serve([() => file, (source) => source.pipe(new PassThrough())]);
      const client = open(origin).end();
      await once(client, 'response');
      client.destroy();
      await eventually(() => file.closed).toBe(true);
    });
  });

  describe('a body', () => {
    const echo = (_params, _headers, body) => body;

    test('keeps its bytes in ctx.rawBody', async () => {
      const { origin } = await serve((...args) => ({
        body: args[2],
        raw: Buffer.from(args[3].rawBody).toString(),
      }));
      expect((await send(origin, '/', post('application/json', '{ "a": 1 }'))).body).toEqual({
        body: { a: 1 },
        raw: '{ "a": 1 }',
      });
    });

    test('may be multipart as .NET writes it', async () => {
      const { origin } = await serve(async (_params, _headers, { note, file }) => ({
        note,
        name: file.name,
        text: await file.text(),
      }));
      const body = [
        '--b',
        'Content-Disposition: form-data; name=note',
        '',
        'hi',
        '--b',
        "Content-Disposition: form-data; name=file; filename*=utf-8''%C3%A9.txt",
        '',
        'content',
        '--b--',
        '',
      ].join('\r\n');
      expect(
        (await send(origin, '/', post('multipart/form-data; boundary="b"', body))).body,
      ).toEqual({ note: 'hi', name: 'é.txt', text: 'content' });
    });

    test.each([
      ['with Content-Length', { 'content-length': '1000000' }, 1],
      ['without Content-Length', {}, 2000],
    ])('past the limit %s is a 413 before it has all been sent', async (_how, headers, size) => {
      const { origin } = await serve(echo, { bodyLimit: 1000 });
      const client = open(origin, { method: 'POST', headers });
      client.write(Buffer.alloc(size));
      const [response] = await once(client, 'response');
      expect(JSON.parse(await response.toArray())).toEqual({
        code: 413,
        message: 'The body is larger than 1000 bytes',
      });
      client.destroy();
      expect((await send(origin, '/', post('text/plain', 'x'.repeat(1000)))).status).toBe(200);
    });

    test('that breaks off reaches no route', async () => {
      const step = vi.fn();
      const format = vi.fn();
      const { origin } = await serve(step, {}, { errors: { format } });
      const client = open(origin, {
        method: 'POST',
        headers: { 'content-length': '10', expect: '100-continue' },
      });
      await once(client, 'continue');
      client.write('half', () => client.destroy());
      await eventually(() => format.mock.calls[0]?.[0]).toEqual({
        code: 400,
        message: 'The body broke off before its end',
      });
      expect(step).not.toHaveBeenCalled();
    });

    test("that is unreadable or invalid gets the router's error shape", async () => {
      const format = ({ code, details = [] }) => ({
        status: code,
        fields: details.map(({ path }) => path),
      });
      const { origin } = await serve(
        [validate({ body: { n: z.number() } }), echo],
        {},
        { errors: { format } },
      );
      const bodyFor = async (text) =>
        (await send(origin, '/', post('application/json', text))).body;
      expect(await bodyFor('{')).toEqual({ status: 400, fields: [] });
      expect(await bodyFor('{"n":"1"}')).toEqual({ status: 400, fields: ['/n'] });
    });
  });
});
