// The one module of routes that every transport serves. Nothing in it knows of an adapter.
import { AsyncLocalStorage } from 'node:async_hooks';
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { createServer } from 'node:http';
import { PassThrough, Readable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import createError from 'http-errors';
import RouteManager, {
  Around,
  events,
  Only,
  Provide,
  Reply,
  RouteError,
  Send,
  Tap,
} from 'one-track';

// A request with `?observe` gets a header from `onRequest`, and `/hooks/ended` tells how it ended.
const endings = [];
const router = new RouteManager({
  onRequest(ctx, headers) {
    if (ctx.query.observe === undefined) return;
    ctx.set('x-observed', headers['x-request-id'] ?? 'yes');
    ctx.onEnd(({ status, error, aborted }) => {
      endings.push({ route: ctx.route?.path, status, error: error?.message, aborted });
      if (ctx.query.observe === 'fails late') throw new Error('secret of onEnd');
    });
    if (ctx.query.observe === 'fails') throw new RouteError(403, 'secret of onRequest');
  },
});
router.GET('/hooks/ended', () => endings.splice(0).slice(-1));

const returning = (path, make) => router.GET(path, make);
const throwing = (path, make) =>
  router.GET(path, () => {
    throw make();
  });
const errorWith = (message, fields) => Object.assign(new Error(message), fields);

returning('/value/object', () => ({ id: 7, tags: ['a', 'b'] }));
returning('/value/list', () => [1, 2, 3]);
returning('/value/text', () => 'Grüße, 世界 🚂');
returning('/value/markup', () => '<b>bold</b>');
returning('/value/json-text', () => '{"looks":"like JSON"}');
returning('/value/empty-text', () => '');
returning('/value/null', () => null);
returning('/value/zero', () => 0);
returning('/value/false', () => false);
returning('/value/date', () => ({ at: new Date(Date.UTC(2024, 1, 29, 12)) }));
returning('/value/bytes', () => Uint8Array.from({ length: 256 }, (_, byte) => byte));
returning('/value/view', () => Buffer.from('..middle..').subarray(2, 8));
returning('/value/blob', () => new Blob(['a,b'], { type: 'text/csv' }));
returning('/value/like-an-error', () => ({ code: 404, status: 404, message: 'only data' }));
returning('/value/undefined', () => undefined);

returning('/stream/node', () => Readable.from([Buffer.from('one '), Buffer.from('two')]));
returning('/stream/web', () => new Blob(['one ', 'two']).stream());
returning('/stream/generator', async function* () {
  yield 'é ';
  yield Uint8Array.of(0, 255);
});
returning('/stream/failing', async function* () {
  yield 'one ';
  await setTimeout(20);
  throw new Error('the disk went away');
});

const missingFile = () => createReadStream(new URL('missing.txt', import.meta.url));
const pause = Tap(() => setTimeout(20));
returning('/stream/empty', () => Readable.from([], { objectMode: false }));
returning('/stream/missing', missingFile);
router.GET('/stream/missing-early', missingFile, pause);
router.GET('/stream/missing-piped', missingFile, (file) => file.pipe(new PassThrough()));
// biome-ignore lint/correctness/useYield: it fails before its first chunk
returning('/stream/not-found', async function* () {
  throw new RouteError(404, 'No such export');
});
returning('/stream/web-not-found', () => {
  return new ReadableStream({
    pull: (stream) => stream.error(new RouteError(404, 'No such export')),
  });
});

const storage = new AsyncLocalStorage();
router.GET(
  '/stream/context',
  Around((next) => storage.run('kept', next)),
  async function* () {
    for (const _ of [1, 2]) yield `${await setTimeout(1, storage.getStore())} `;
  },
);

// Each of these opens this file and does not send it. The last route tells what became of it.
const droppedFiles = [];
function openFile() {
  const file = createReadStream(new URL(import.meta.url));
  droppedFiles.push(file);
  return file;
}
router.GET(
  '/dropped/thrown',
  openFile,
  Tap(() => Promise.reject(new RouteError(409))),
);
router.GET('/dropped/replaced', openFile, () => 'other');
router.GET(
  '/dropped/spread',
  () => ['name', openFile()],
  () => 'other',
);
router.GET(
  '/dropped/wrapped',
  Around((next) => next().then(() => 'other')),
  async () => new Reply(openFile()),
);
returning('/dropped/files', () =>
  droppedFiles.splice(0).map(({ destroyed }) => (destroyed ? 'closed' : 'open')),
);

returning('/events', () =>
  events(
    Readable.from([
      'one\r\ntwo',
      { data: { n: 1 }, event: 'count', id: 7, retry: 500 },
      { data: 'x', event: 'a\ndata: forged' },
    ]),
  ),
);

/** Fetches from a server that compresses its responses. */
async function fetchFrom(status) {
  const body = gzipSync('{"from":"upstream"}');
  const headers = {
    'content-type': 'application/json',
    'content-encoding': 'gzip',
    'content-length': body.length,
    connection: 'close',
  };
  const server = createServer((_req, res) => res.writeHead(status, headers).end(body));
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return fetch(`http://127.0.0.1:${server.address().port}`).finally(() => server.close());
}
returning('/response/made', () => {
  return new Response('a,b', {
    status: 201,
    headers: { 'content-type': 'text/csv', 'x-by': 'hand' },
  });
});
returning('/response/redirect', () => Response.redirect('http://localhost/there', 303));
returning('/response/fetched', () => fetchFrom(200));
router.GET(
  '/response/passed',
  () => fetchFrom(404),
  (response) => response.json(),
);

// What another installed copy of core makes.
const foreignError = (code) =>
  Object.assign(new Error('Not yours'), { code, [Symbol.for('one-track.RouteError')]: true });
const GUARD_RESULTS = {
  'route-error': () => new RouteError(403, 'Not yours'),
  'other-copy': () => foreignError(403),
  'http-errors': () => createError(403, 'Not yours'),
  response: () => new Response('no', { status: 401, headers: { 'content-type': 'text/plain' } }),
  redirect: () => Response.redirect('http://localhost/login'),
  'ok-response': () => new Response('fine'),
  fetched: () => fetchFrom(500),
  data: () => ({ status: 403 }),
};
const guarded = new RouteManager()
  .param('param', (kind) => GUARD_RESULTS[kind]())
  .GET(
    '/tap/:kind',
    Tap(({ kind }) => GUARD_RESULTS[kind]()),
    () => 'private',
  )
  .GET('/param/:param', () => 'private');
router.use('/guard', guarded);

returning('/reply/created', () => {
  return new Reply({ id: 8 }, { status: 201, headers: { Location: '/things/8' } });
});
returning(
  '/reply/typed',
  () => new Reply('<p>é</p>', { headers: { 'content-type': 'text/html' } }),
);
returning('/reply/empty', () => new Reply(undefined, { status: 202 }));
returning('/reply/null', () => new Reply(null, { status: 201 }));
returning('/reply/refusal', () => new Reply({ reason: 'taken' }, { status: 409 }));
returning('/reply/cookies', () => {
  const cookies = ['a=1; Expires=Thu, 29 Feb 2024 12:00:00 GMT', 'b=2'];
  return new Reply('ok', { headers: { 'set-cookie': cookies } });
});
returning('/reply/status/:status', ({ status }) => new Reply('unsent', { status: Number(status) }));
returning('/reply/bad-header', () => new Reply('ok', { headers: { 'x-note': 'one\r\ntwo' } }));
router.redirect('/moved/:id', '/params/:id');

const extras = { details: [{ path: 'name' }], headers: { 'retry-after': '3' } };
throwing('/throw/route-error', () => new RouteError(422, 'Déjà pris', extras));
throwing('/throw/plain', () => ({ code: 401, message: 'Sign in', ...extras }));
throwing('/throw/status', () => errorWith('Not yours', { status: 403, ...extras }));
throwing('/throw/status-code', () => errorWith('Gone for good', { statusCode: 410 }));
throwing('/throw/exposed', () => errorWith('Slow down', { status: 429, expose: true, ...extras }));
throwing('/throw/not-found', () => new RouteError(404, 'No such user'));
throwing('/throw/error', () => new Error('secret of an Error'));
throwing('/throw/errno', () => errorWith('secret of a file', { code: 'ENOENT' }));
throwing('/throw/driver', () => errorWith('secret of a driver', { code: 11000 }));
throwing('/throw/success', () => errorWith('secret of a success', { status: 200 }));
throwing('/throw/string', () => 'secret of a string');
throwing('/throw/null', () => null);
throwing('/throw/5xx', () => errorWith('secret of a gateway', { status: 502 }));
throwing('/throw/5xx-route-error', () => new RouteError(503, 'Back at noon'));
throwing('/throw/5xx-exposed', () => errorWith('Too slow', { status: 504, expose: true }));
router.POST('/throw/not-found', () => 'another method');

returning('/unsendable/bigint', () => ({ count: 1n }));
returning('/unsendable/cycle', () => {
  const cycle = {};
  return Object.assign(cycle, { cycle });
});
returning('/unsendable/function', () => () => {});
returning('/unsendable/map', () => new Map([['a', 1]]));
returning('/unsendable/set', () => new Reply(new Set([1])));
returning('/unsendable/arguments', (...args) => args);

returning('/params/:id', (params) => params);
returning('/café/:name', (params) => params);
returning('/files/*rest', (params) => params);
returning('/query', (_params, _headers, _body, ctx) => Object.entries(ctx.query));
returning('/header', (_params, headers) => headers['x-request-id']);
router.PUT('/context/:id', (_params, _headers, _body, ctx) => {
  const { method, path, querystring, state, route } = ctx;
  return { method, path, querystring, state, route: route.path };
});
returning('/context/:id', async (_params, _headers, _body, ctx) => {
  const { signal, params } = ctx;
  const isSame = ctx.signal === signal;
  ctx.signal = 'assigned';
  return {
    params,
    isSignal: signal instanceof AbortSignal,
    aborted: signal.aborted,
    isSame,
    later: ctx.signal,
  };
});
returning('/special/:name.:ext', () => 'general');
returning('/special/:name.json', () => 'special');
router.POST('/body', (_params, _headers, body) =>
  body instanceof Uint8Array ? { bytes: [...body] } : { type: typeof body, body },
);
router.on('ORDER_PAID', '/orders/:id', ({ id }) => ({ paid: id }));

const users = {
  greeting: 'Hello',
  async greet(name) {
    return `${this.greeting}, ${name}`;
  },
};
router.GET(
  '/pipeline/:name',
  Around(async (next) => ({ wrapped: await next() })),
  Send(({ name }) => [name]).to([users, 'greet']),
  (greeting) => `${greeting}!`,
);

router.use(
  '/admin',
  Tap((_params, headers, _body, ctx) => {
    if (headers.authorization !== 'Bearer open') throw new RouteError(401);
    ctx.state.user = 'admin';
  }),
);
router.GET('/admin/who', (_params, _headers, _body, ctx) => ctx.state);
router.GET(
  '/cached',
  Tap(() => new Reply('early')),
  () => 'late',
);

const withCtx = (step) => (_params, _headers, _body, ctx) => step(ctx);
const setting = Tap(
  withCtx((ctx) => {
    ctx.set('X-Step', 7);
    ctx.set({ 'x-both': 'step', vary: 'Accept' });
    ctx.append('set-cookie', 'a=1');
  }),
);
router.GET('/set/value', setting, () => 'ok');
router.GET('/set/reply', setting, () => {
  return new Reply('ok', { headers: { 'x-both': 'reply', vary: 'Origin', 'set-cookie': 'b=2' } });
});
router.GET('/set/error/:code', setting, ({ code }) => new RouteError(Number(code), 'No'));
returning(
  '/set/type',
  withCtx((ctx) => ctx.set('content-type', 'text/csv') ?? 'a,b'),
);
returning(
  '/set/line-break',
  withCtx((ctx) => ctx.set('x-note', 'one\r\nx-forged: two')),
);
returning(
  '/transport',
  withCtx((ctx) => ctx.transport),
);
router.GET('/only/job', Only('job'), () => 'private');
router.GET(
  '/only/others',
  () => ['open'],
  Only('http', 'cli', 'nats'),
  (text) => text,
);

returning('/reply/nested', () => {
  const inner = new Reply(
    { no: true },
    {
      status: 403,
      headers: { 'x-a': 'inner', 'x-b': 'inner', 'set-cookie': 'a=1' },
    },
  );
  return new Reply(inner, { headers: { 'x-b': 'outer', 'set-cookie': 'b=2' } });
});
returning(
  '/reply/nested-status',
  () => new Reply(new Reply('ok', { status: 201 }), { status: 202 }),
);
returning('/reply/error', () => new Reply(new RouteError(403, 'Not yours')));
returning('/reply/length/:status', ({ status }) => {
  return new Reply(undefined, { status: Number(status), headers: { 'content-length': '5' } });
});
returning('/reply/fresh', () => {
  const headers = { etag: 'W/"7"', 'last-modified': 'Thu, 29 Feb 2024 12:00:00 GMT' };
  return new Reply('content', { headers });
});
returning('/reply/filename', () => {
  return new Reply('a', { headers: { 'content-disposition': 'attachment; filename="é (1).txt"' } });
});
returning('/response/undefined-status', () => fetchFrom(999));
throwing('/throw/misordered', () => new RouteError(404, { message: 'No user' }));

router.GET(
  '/returned/:code',
  ({ code }) => new RouteError(Number(code), 'Not yours'),
  (error) => `got ${error.code}`,
);
router.GET(
  '/uncalled',
  Tap(() => Tap(() => {})),
  () => 'private',
);
router.GET(
  '/around/returned',
  Around((next) => next().catch(({ code }) => `caught ${code}`)),
  () => new RouteError(409),
);
router.GET(
  '/provided/:status',
  Provide.around((next, _params, _headers, _body, ctx) =>
    next({ tx: 1 }).then(
      (result) => ctx.set('x-outcome', 'commit') ?? result,
      (error) => ctx.set('x-outcome', 'rollback') ?? Promise.reject(error),
    ),
  ),
  ({ status }, _headers, _body, { state }) => new Reply(state, { status: Number(status) }),
);

/** The same routes with an error shape of their own. */
export const shaped = new RouteManager(router, {
  errors: {
    format({ code, message, details }, ctx) {
      if (ctx.query.format === 'throws') throw new Error('secret of a format');
      const error = { title: message, at: ctx.path, details };
      return code === 422 ? new Reply(error, { headers: { 'x-shape': 'reply' } }) : error;
    },
  },
});

export default router;
