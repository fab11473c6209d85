import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { PassThrough, Readable } from 'node:stream';
import RouteManager, { RouteError } from 'one-track';
import { describe, expect, test, vi } from 'vitest';
import { toFetch } from './to-fetch.js';

const get = (step, options?) =>
  toFetch(new RouteManager().GET('/', step), options)(new Request('http://localhost/'));

describe('the handler', () => {
  test.each([
    [{ bodylimit: 1 }, 'no option "bodylimit"'],
    [{ bodyLimit: '1mb' }, 'bodyLimit must be a number'],
    [{ bodyLimit: -1 }, 'bodyLimit must be a number'],
    [{ bodyLimit: Number.NaN }, 'bodyLimit must be a number'],
    [{ onError: true }, 'onError must be a function'],
    [1024, 'must be an object'],
  ])('refuses the options %o', (options, message) => {
    expect(() => toFetch(new RouteManager(), options)).toThrow(message);
  });

  test('refuses what is not a router', () => {
    expect(() => toFetch(undefined)).toThrow('takes a RouteManager');
  });

  test('gives a step the request and its raw body', async () => {
    const step = vi.fn();
    const init = { method: 'POST', body: '{ }', headers: { 'content-type': 'application/json' } };
    const request = new Request('http://localhost/?a=1#part', init);
    await toFetch(new RouteManager().POST('/', step))(request);
    const [, , body, ctx] = step.mock.calls[0];
    expect(body).toEqual({});
    expect(ctx.request).toBe(request);
    expect(ctx.rawBody).toEqual(Uint8Array.of(123, 32, 125));
    expect(ctx.querystring).toBe('a=1');
  });

  test("gives a step a worker's second and third arguments", async () => {
    const step = vi.fn();
    const [env, executionCtx] = [{ KEY: 'a' }, { waitUntil() {} }];
    await toFetch(new RouteManager().GET('/', step))(
      new Request('http://localhost/'),
      env,
      executionCtx,
    );
    expect(step.mock.calls[0][3]).toMatchObject({ env, executionCtx });
  });

  test('tells onError of a body that something else has read', async () => {
    const onError = vi.fn();
    const handle = toFetch(new RouteManager().POST('/', vi.fn()), { onError });
    const request = new Request('http://localhost/', { method: 'POST', body: 'x' });
    await request.text();
    expect((await handle(request)).status).toBe(500);
    expect(onError.mock.calls[0][0].message).toContain('already been read');
  });
});

describe('a stream', () => {
  test('is read only as fast as the client takes it, and closed when the client leaves', async () => {
    const seen = { made: 0, closed: false };
    const response = await get(async function* () {
      try {
        for (;;) yield `${++seen.made}`;
      } finally {
        seen.closed = true;
      }
    });
    const reader = response.body.getReader();
    expect((await reader.read()).value).toEqual(Uint8Array.of(49));
    await new Promise(setImmediate);
    expect(seen.made).toBe(2);
    await reader.cancel();
    await expect.poll(() => seen.closed).toBe(true);
  });

  test('that is quiet is closed too, and that is no error', async () => {
    const onError = vi.fn();
    const cancel = vi.fn();
    const node = new PassThrough();
    for (const stream of [node, new ReadableStream({ cancel })]) {
      const response = await get(() => stream, { onError });
      await new Promise(setImmediate);
      await response.body.cancel();
    }
    await new Promise(setImmediate);
    expect(node.destroyed).toBe(true);
    expect(cancel).toHaveBeenCalledOnce();
    expect(onError).not.toHaveBeenCalled();
  });

  test('of a missing file is a reported 500', async () => {
    const onError = vi.fn();
    const file = createReadStream(new URL('missing.txt', import.meta.url));
    const response = await get(
      (_params, _headers, _body, ctx) => {
        ctx.state.user = 7;
        return file;
      },
      { onError },
    );
    await expect
      .poll(() => onError.mock.calls)
      .toMatchObject([[{ code: 'ENOENT' }, { method: 'GET', path: '/', state: { user: 7 } }]]);
    expect(response.status).toBe(500);
  });

  test('that fails midway with a 4xx is reported, since the client cannot be told', async () => {
    const onError = vi.fn();
    const cause = new RouteError(404);
    const stream = (async function* () {
      yield 'first';
      throw cause;
    })();
    await expect((await get(() => stream, { onError })).text()).rejects.toBe(cause);
    expect(onError.mock.calls).toMatchObject([[{ cause }, {}]]);
  });

  test('of objects is a 500, and is closed', async () => {
    const rows = Readable.from([{ id: 1 }, { id: 2 }]);
    const closed = once(rows, 'close');
    const response = await get(() => rows, { onError() {} });
    expect(response.status).toBe(500);
    await closed;
  });
});
