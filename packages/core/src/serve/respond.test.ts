import { Readable } from 'node:stream';
import RouteManager, { errorAnswer, Reply, RouteError, respond } from 'one-track';
import { expect, test, vi } from 'vitest';

const JSON_TYPE = { 'content-type': 'application/json; charset=utf-8' };
const MASKED = { code: 500, message: 'Internal Server Error' };

async function answerOf(step, method = 'GET') {
  const onError = vi.fn();
  const answer = await respond(
    new RouteManager().GET('/', step),
    { method, path: '/' },
    { onError },
  );
  return { answer, reported: onError.mock.calls.map(([error]) => error) };
}
const throwing = (error) => () => Promise.reject(error);
const errorWith = (fields) => Object.assign(new Error('said'), fields);

test('a first step sees params, lower-case headers, the body and ctx', async () => {
  const step = vi.fn();
  const router = new RouteManager().POST('/:id', step);
  await respond(router, {
    method: 'post',
    path: '/7?a=1&a=2&b=x+y&__proto__=p',
    headers: { 'X-Key': 'k' },
    body: 0,
    socket: 'extra',
  });
  const [params, headers, body, { query, ...ctx }] = step.mock.calls[0];
  expect([params, headers, body]).toEqual([{ id: '7' }, { 'x-key': 'k' }, 0]);
  expect(Object.entries(query)).toEqual([
    ['a', ['1', '2']],
    ['b', 'x y'],
    ['__proto__', 'p'],
  ]);
  expect(ctx).toEqual({
    method: 'POST',
    path: '/7',
    querystring: 'a=1&a=2&b=x+y&__proto__=p',
    state: {},
    route: router.routes[0],
    socket: 'extra',
  });
});

test('an answer has its body as a value, and as a payload to send', async () => {
  const { answer } = await answerOf(() => ({ at: new Date(0) }));
  expect({ ...answer }).toEqual({ status: 200, headers: JSON_TYPE, body: { at: new Date(0) } });
  expect([answer.kind, answer.payload]).toEqual(['value', '{"at":"1970-01-01T00:00:00.000Z"}']);
});

test.each([
  [new Uint16Array([0, 0x0201]).subarray(1), 'application/octet-stream'],
  [new Uint8Array([1, 2]).buffer, 'application/octet-stream'],
  [new Blob([new Uint8Array([1, 2])], { type: 'image/png' }), 'image/png'],
])('%o is sent as bytes', async (bytes, type) => {
  const { answer } = await answerOf(() => bytes);
  expect(answer.headers['content-type']).toBe(type);
  expect([...new Uint8Array(await new Response(answer.payload).arrayBuffer())]).toEqual([1, 2]);
});

test('a Reply takes headers in any case, as numbers, lists or a Headers', async () => {
  const headers = new Headers([
    ['set-cookie', 'a=1'],
    ['set-cookie', 'b=2'],
  ]);
  expect(new Reply(undefined, { headers })).toMatchObject({
    status: 204,
    headers: { 'set-cookie': ['a=1', 'b=2'] },
  });
  const { answer } = await answerOf(
    () => new Reply('<p>', { headers: { 'Content-Type': 'text/html', Age: 5, Gone: undefined } }),
  );
  expect([answer.kind, answer.headers]).toEqual([
    'reply',
    { 'content-type': 'text/html', age: '5' },
  ]);
});

const extras = { details: [1], headers: { 'Retry-After': 1 } };
const sent = { 'retry-after': '1' };
test.each([
  [
    'a plain object',
    { code: 429, message: 'said', ...extras },
    { code: 429, message: 'said', details: [1] },
    sent,
  ],
  ['no message', { statusCode: 403 }, { code: 403, message: 'Forbidden' }, {}],
  [
    'a RouteError',
    new RouteError(503, 'said', extras),
    { code: 503, message: 'said', details: [1] },
    sent,
  ],
  [
    'an exposed error',
    errorWith({ status: 502, expose: true, ...extras }),
    { code: 502, message: 'said', details: [1] },
    sent,
  ],
  [
    "a client library's error",
    errorWith({ status: 404, code: 'ERR', ...extras }),
    { code: 404, message: 'said' },
    {},
  ],
  [
    'an error that hides',
    errorWith({ status: 400, expose: false }),
    { code: 400, message: 'Bad Request' },
    {},
  ],
  [
    'a plain 5xx',
    { code: 503, message: 'said', ...extras },
    { code: 503, message: 'Service Unavailable' },
    sent,
  ],
  [
    'a code that is no status',
    { code: 11000, message: 'said', expose: true, ...extras },
    MASKED,
    {},
  ],
  ['a code as text', { code: '404' }, MASKED, {}],
])('%s is answered by the error rule', async (_name, error, body, headers) => {
  const { answer, reported } = await answerOf(throwing(error));
  expect({ ...answer }).toEqual({ status: body.code, headers: { ...JSON_TYPE, ...headers }, body });
  expect(reported).toEqual(body.code >= 500 ? [error] : []);
});

test('an error that is returned is answered as if thrown', async () => {
  expect((await answerOf(() => new RouteError(404))).answer.status).toBe(404);
  expect((await answerOf(() => errorWith({ query: 'secret' }))).answer.body).toEqual(MASKED);
});

test("the framing of a body is the transport's, but a stream keeps its length", async () => {
  const headers = { 'content-type': 'a/b', 'content-length': '1', 'transfer-encoding': 'chunked' };
  const headersFor = async (body) =>
    (await answerOf(() => new Reply(body, { headers }))).answer.headers;
  expect(await headersFor('longer')).toEqual({ 'content-type': 'a/b' });
  expect(await headersFor(Readable.from(['a']))).toEqual({
    'content-type': 'a/b',
    'content-length': '1',
  });
});

test('a RouteError may bring its own body', async () => {
  const { answer } = await answerOf(
    throwing(new RouteError(400, 'said', { body: { error: 'own' } })),
  );
  expect([answer.kind, answer.status, answer.body]).toEqual(['error', 400, { error: 'own' }]);
});

test.each([
  ['a BigInt', () => ({ n: 1n })],
  ['a function', () => () => {}],
  ['a Response as the body of a Reply', () => new Reply(new Response('lost'))],
  ['its own arguments', (...args) => args],
  ['ctx', (...args) => new Reply(args[3])],
  ['a bad header name', () => new Reply('', { headers: { 'a b': 'c' } })],
  ['a header outside Latin-1', () => new Reply('', { headers: { a: ['ok', '✓'] } })],
  ['details that cannot be sent', throwing({ code: 400, details: 1n })],
  ['an error with a line break in a header', throwing({ code: 401, headers: { a: 'b\nc' } })],
  [
    'an error whose getter throws',
    throwing({
      get status() {
        throw new Error('again');
      },
    }),
  ],
])('%s is a reported 500', async (_name, step) => {
  const { answer, reported } = await answerOf(step);
  expect([answer.status, answer.body]).toEqual([500, MASKED]);
  expect(reported).toEqual([expect.any(Error)]);
});

test('a stream that is not sent is closed', async () => {
  const node = Readable.from(['a']);
  const cancel = vi.fn();
  expect((await answerOf(() => node, 'HEAD')).answer.payload).toBeUndefined();
  await answerOf(() => new Reply(new ReadableStream({ cancel }), { status: 304 }));
  expect(node.destroyed).toBe(true);
  await vi.waitFor(() => expect(cancel).toHaveBeenCalled());
});

test('errors go to the console by default, as does the failure of onError itself', async () => {
  const log = vi.spyOn(console, 'error').mockImplementation(() => {});
  const router = new RouteManager().GET('/', throwing('first'));
  await respond(router, { method: 'GET', path: '/' });
  expect(
    (await respond(router, { method: 'GET', path: '/' }, { onError: throwing('second') })).status,
  ).toBe(500);
  await vi.waitFor(() => expect(log.mock.calls).toEqual([['first'], ['second']]));
  log.mockRestore();
});

test.each([
  ['GET', '/a', 404, 'error', undefined],
  ['GET', '/b', 404, 'miss', undefined],
  ['OPTIONS', '/b', 404, 'miss', undefined],
  ['PUT', '/a', 405, 'miss', 'GET, HEAD'],
  ['PAID', '/a', 405, 'miss', 'GET, HEAD'],
  ['OPTIONS', '/a', 204, 'miss', 'GET, HEAD'],
  ['BREW', '/a', 501, 'miss', 'GET, HEAD'],
  ['GET', '/events', 405, 'miss', 'PAID, %E4%BB%98'],
  ['GET', '/%', 400, 'error', undefined],
  [undefined, '/a', 400, 'error', undefined],
])('%s %s is a %i of the kind %s', async (method, path, ...expected) => {
  const router = new RouteManager()
    .GET('/a', throwing({ code: 404 }))
    .on(['paid', '付'], '/events', () => {});
  const { status, kind, headers } = await respond(router, { method, path });
  expect([status, kind, headers.allow]).toEqual(expected);
});

test("ctx.signal is the request's signal, which is only read when a step uses it", async () => {
  const { signal } = new AbortController();
  const get = vi.fn(() => signal);
  const router = new RouteManager().GET(
    '/:uses',
    ({ uses }, _headers, _body, ctx) => uses === 'yes' && ctx.signal === signal,
  );
  const request = (path) =>
    Object.defineProperty({ method: 'GET', path }, 'signal', { get, enumerable: true });
  await respond(router, request('/no'));
  expect(get).not.toHaveBeenCalled();
  expect((await respond(router, request('/yes'))).body).toBe(true);
});

test('ctx.params keeps the values of the path when a param handler replaces them', async () => {
  const router = new RouteManager()
    .param('id', Number)
    .GET('/:id', (params, ...args) => [params, args[2].params]);
  expect((await respond(router, { method: 'GET', path: '/7' })).body).toEqual([
    { id: 7 },
    { id: '7' },
  ]);
});

test('the router that is given decides the error shape, and a clone inherits it', async () => {
  const child = new RouteManager({ errors: { format: () => 'own' } }).GET(
    '/',
    throwing({ code: 403 }),
  );
  const bodyFrom = async (router) => (await respond(router, { method: 'GET', path: '/' })).body;
  expect(await bodyFrom(new RouteManager(child))).toBe('own');
  expect(await bodyFrom(new RouteManager().use(child))).toEqual({
    code: 403,
    message: 'Forbidden',
  });
  expect(errorAnswer({ code: 400 }, { method: 'GET' }, { router: child }).body).toBe('own');
  expect(() => new RouteManager({ errors: { formatter() {} } })).toThrow('no option "formatter"');
});
