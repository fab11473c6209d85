import { getEventListeners } from 'node:events';
import { Readable } from 'node:stream';
import RouteManager, { defineApp, events, RouteError } from 'one-track';
import toFetch from 'one-track-fetch';
import { expect, onTestFinished, test, vi } from 'vitest';
import { listen } from '../../../test/support/http.js';
import createBrowserClient from './browser.js';
import createClient from './index.js';

const respondingWith = (body, status, headers) =>
  createClient('http://localhost', { fetch: () => new Response(body, { status, headers }) });
const JSON_TYPE = { 'content-type': 'application/json' };

test('a wrong target or option throws at once, and names it', () => {
  expect(() => createClient(undefined)).toThrow('a client of one-track-nats, not undefined');
  expect(() => createClient(Promise.resolve())).toThrow('await it first');
  expect(() => createClient(defineApp(() => ({})))).toThrow('(await app.start()).router');
  expect(() => createClient('/', { header: {} })).toThrow('has no option "header"');
  expect(() => createBrowserClient(new RouteManager())).toThrow('the target must be a URL');
});

test('the option fetch takes a Fetch handler, which is how a browser calls a router', async () => {
  const fetch = toFetch(new RouteManager().GET('/api/:id', (params) => params));
  const { GET } = createBrowserClient(new URL('http://localhost/api'), { fetch });
  expect(await GET('/:id', { params: { id: 1 } })).toEqual({ id: '1' });
});

test.for([
  ['http://host/api?key=1', 'http://host/api/users?page=2&key=1'],
  ['http://host/api/?key=a/#top', 'http://host/api/users?page=2&key=a/'],
  [new URL('http://host/#top?'), 'http://host/users?page=2'],
])('the path goes before the query of the base URL %s', async ([base, url]) => {
  const api = createClient(base, { fetch: (request) => Response.json(request.url) });
  expect(await api.GET('/users', { query: { page: 2 } })).toBe(url);
});

const file = new File([], 'a.txt');

test.for([
  [{ body: new Map([['a', 1]]) }, 'Map in "body"'],
  [{ body: { tags: new Set('a') } }, 'Set in "tags"'],
  [{ body: { file, tags: new Set('a') } }, 'Set in "tags"'],
  [{ body: Promise.resolve({}) }, 'Promise in "body"'],
  [{ body: [1].values() }, 'Array Iterator in "body"'],
  [{ body: { key: Uint8Array.of(1) } }, 'Uint8Array in "key"'],
  [{ body: { age: Number.NaN } }, 'NaN in "age"'],
  [{ body: { at: new Date('never') } }, 'Invalid Date in "at"'],
  [{ query: new Map([['a', 1]]) }, 'Map in "query"'],
  [{ query: 'a=1' }, 'String in "query"'],
  [{ query: { a: { b: new Set('a') } } }, 'Set in "a[b]"'],
  [{ query: { at: new Date('never') } }, 'Invalid Date in "at"'],
  [{ query: { file } }, 'File in "file"'],
  [{ query: { id: () => 1 } }, 'Function in "id"'],
  [{ params: { id: { id: 1 } } }, 'Object in "id"'],
  [{ headers: new Map([['a', '1']]) }, 'Map in "headers"'],
  [{ headers: { a: Promise.resolve() } }, 'Promise in "a"'],
])('nothing is sent if a value would be lost: $1', async ([input, message]) => {
  const send = vi.fn();
  const api = createClient('http://localhost', { fetch: send });
  const jobs = createClient({ enqueue: send });
  for (const method of [api.on, api.raw.on, jobs.enqueue]) {
    const error = await method('POST', '/{:id}', input).catch((thrown) => thrown);
    expect(error).toEqual(new TypeError(`The ${message} cannot be sent`));
  }
  expect(send).not.toHaveBeenCalled();
});

test('an instance of a class is sent by its fields, its toJSON or its toString', async () => {
  class Id {
    value = 7;
    toString = () => 'id-7';
  }
  const api = createClient(new RouteManager().POST('/:id', ({ id }, _headers, body) => [id, body]));
  const body = { id: new Id(), url: new URL('http://a/'), none: null, text: '[object Map]' };
  expect(await api.POST('/:id', { params: { id: new Id() }, body })).toEqual([
    'id-7',
    { ...body, id: { value: 7 }, url: 'http://a/' },
  ]);
});

test('a status above 599 is a 502, which raw shows as it came', async () => {
  const origin = await listen((_request, response) => response.writeHead(999).end());
  const api = createClient(origin);
  await expect(api.GET('/')).rejects.toMatchObject({ name: 'RouteError', code: 502 });
  expect(await api.raw.GET('/')).toMatchObject({ ok: false, status: 999 });
});

test('a request that cannot be sent is a 503, with the cause', async () => {
  const cause = new TypeError('fetch failed');
  const api = createClient('http://localhost', { fetch: () => Promise.reject(cause) });
  await expect(api.GET('/')).rejects.toMatchObject({ name: 'RouteError', code: 503, cause });
  await expect(api.raw.GET('/')).rejects.toMatchObject({ name: 'RouteError', code: 503, cause });
});

test('broken JSON is a 502, unless the status is a failure already', async () => {
  await expect(respondingWith('{', 200, JSON_TYPE).GET('/')).rejects.toMatchObject({ code: 502 });
  await expect(respondingWith('{', 401, JSON_TYPE).GET('/')).rejects.toMatchObject({ code: 401 });
});

test("a proxy's error page is the body of the error, without its content encoding", async () => {
  const api = respondingWith('<h1>Down</h1>', 504, {
    'content-type': 'text/html',
    'content-encoding': 'gzip',
  });
  const error = await api.GET('/').catch((thrown) => thrown);
  expect([error.message, error.body, error.headers]).toEqual([
    'Gateway Timeout',
    '<h1>Down</h1>',
    { 'content-type': 'text/html' },
  ]);
});

test('an empty body is undefined, even if its content type is JSON', async () => {
  expect(await respondingWith('', 202, JSON_TYPE).GET('/')).toBeUndefined();
});

test("a route that passes an error on does not send the other server's cookies or CORS headers", async () => {
  const upstream = respondingWith('{"code":429,"message":"Slow down"}', 429, {
    ...JSON_TYPE,
    'retry-after': '3',
    'set-cookie': 'session=secret',
    'access-control-allow-origin': '*',
    'transfer-encoding': 'chunked',
    connection: 'close',
  });
  const gateway = toFetch(new RouteManager().GET('/', () => upstream.GET('/')));
  const { status, headers } = await gateway(new Request('http://localhost'));
  expect([status, ...headers.keys()].filter((name) => name !== 'content-length')).toEqual([
    429,
    'content-type',
    'retry-after',
  ]);
});

test('a GET with a body is rejected in process, as it is over HTTP', async () => {
  for (const api of [createClient(new RouteManager()), respondingWith('', 200)])
    await expect(api.GET('/', { body: { a: 1 } })).rejects.toThrow(/cannot have (a )?body/);
});

test("a router's own error shape applies, also to a body that cannot be parsed", async () => {
  const format = ({ code }) => ({ error: { status: code } });
  const api = createClient(new RouteManager({ errors: { format } }).POST('/', () => 'ok'));
  await expect(api.POST('/', { headers: JSON_TYPE, body: '{' })).rejects.toMatchObject({
    code: 400,
    body: { error: { status: 400 } },
  });
});

test('a Node stream or URLSearchParams may be the body', async () => {
  const api = createClient(new RouteManager().POST('/', (_params, _headers, body) => body));
  const stream = Readable.from([Buffer.from('[1,'), Buffer.from('2]')]);
  expect(await api.POST('/', { headers: JSON_TYPE, body: stream })).toEqual([1, 2]);
  expect(await api.POST('/', { body: new URLSearchParams({ a: 'é' }) })).toEqual({ a: 'é' });
});

test('an event stream that breaks off is a 502, and the error is logged', async () => {
  const log = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  const failure = new Error('The database is gone');
  async function* source() {
    yield 'first';
    throw failure;
  }
  const stream = await createClient(new RouteManager().GET('/', () => events(source()))).GET('/');
  expect((await stream.next()).value.text).toBe('first');
  await expect(stream.next()).rejects.toSatisfy(
    (error) => error instanceof RouteError && error.code === 502,
  );
  expect(log).toHaveBeenCalledWith(failure);
});

test('after a complete response, the signal has no listener and does not reach the route', async () => {
  const signals = [];
  const router = new RouteManager().GET('/:kind', ({ kind }, _headers, _body, ctx) => {
    signals.push(ctx.signal);
    return kind === 'stream' ? Readable.from(['a', 'b']) : 'ab';
  });
  const controller = new AbortController();
  const { signal } = controller;
  for (const path of ['/stream', '/string']) await createClient(router).GET(path, { signal });
  expect(getEventListeners(signal, 'abort')).toEqual([]);
  controller.abort();
  expect(signals.map(({ aborted }) => aborted)).toEqual([false, false]);
});
