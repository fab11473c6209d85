// The one module of routes that every transport serves. Nothing in it knows of an adapter.
import { Readable } from 'node:stream';
import RouteManager, { Around, Reply, RouteError, Send, Tap } from 'one-track';

const router = new RouteManager();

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
  throw new Error('the disk went away');
});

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

export default router;
