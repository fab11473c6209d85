import { expect, test } from 'vitest';
import RouteManager, { Provide, Reply, RouteError, respond } from '../../index.js';

/** Sends a request through a guard, both as a route's step and as a `use` step. */
async function through(guard) {
  const handler = (_params, _headers, _body, ctx) => ({ state: ctx.state });
  const routers = [
    new RouteManager().GET('/:id', guard, handler),
    new RouteManager().use(guard).GET('/:id', handler),
  ];
  const call = { method: 'GET', path: '/7', headers: { authorization: 'ann' }, body: 'text' };
  const [own, used] = await Promise.all(
    routers.map(async (router) => {
      const errors = [];
      const { status, body } = await respond(router, call, { onError: (e) => errors.push(e) });
      return { status, body, logged: errors.map(({ message }) => message).join() };
    }),
  );
  expect(used).toEqual(own);
  return own;
}

test('gets the four arguments, and merges its result into ctx.state', async () => {
  const provider = (params, headers, body, ctx) => ({
    seen: [params.id, headers.authorization, body, ctx.path],
  });
  const state = { seen: ['7', 'ann', 'text', '/7'] };
  expect((await through(Provide(provider))).body).toEqual({ state });
  expect((await through(Provide(async (...args) => provider(...args)))).body).toEqual({ state });
});

test('takes a scope, and a later guard reads and replaces what an earlier one provided', async () => {
  const sessions = {
    user: 'ann',
    current() {
      return { user: this.user, role: 'guest' };
    },
  };
  const router = new RouteManager().GET(
    '/',
    Provide([sessions, 'current']),
    Provide((_params, _headers, _body, { state }) => ({ role: `${state.user} is admin` })),
    (_params, _headers, _body, { state }) => state,
  );
  const { body } = await respond(router, { method: 'GET', path: '/' });
  expect(body).toEqual({ user: 'ann', role: 'ann is admin' });
});

test.each([
  ['a rejection', () => Promise.reject(new RouteError(401)), 401],
  ['a returned RouteError', () => new RouteError(403), 403],
  ['a returned Reply', async () => new Reply(undefined, { status: 302 }), 302],
])('ends the request on %s', async (_name, provider, status) => {
  expect(await through(Provide(provider))).toMatchObject({ status, logged: '' });
});

test.each([
  [undefined, 'undefined'],
  [null, 'null'],
  [false, 'false'],
  ['ann', '"ann"'],
  [[{ user: 'ann' }], 'an array'],
  [new Map(), 'an instance of Map'],
  [new Error('no session'), 'an instance of Error'],
  [new Response('ok'), 'an instance of Response'],
])('fails closed when the function returns %o', async (result, named) => {
  const { status, logged } = await through(Provide(() => result));
  expect(status).toBe(500);
  expect(logged).toContain(`Provide() returned ${named}.`);
});

test('says so when an earlier step has replaced the arguments', async () => {
  const router = new RouteManager().GET(
    '/',
    () => 1,
    Provide(() => ({})),
  );
  await expect(router.find('GET', '/')).rejects.toThrow('Put it before any step');
});

test('rejects a wrong function or option at once', () => {
  const provider = () => ({});
  expect(() => Provide({ user: 'ann' })).toThrow('Provide(): A step is a function');
  expect(() => Provide(provider, { secure: true })).toThrow('no option "secure"');
  for (const security of ['bearer', {}, { type: 'http' }, { bearer: { type: 'http' } }]) {
    expect(() => Provide(provider, { security })).toThrow('security schemes by name');
  }
});
