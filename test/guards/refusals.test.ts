// Whatever the router, the guard, its way of saying no and the spelling of the path, the handler
// does not run.
import type { RequestListener } from 'node:http';
import { setImmediate as nextTurn } from 'node:timers/promises';
import express5 from 'express';
import express4 from 'express4';
import fc from 'fast-check';
import Koa3 from 'koa';
import mount from 'koa-mount';
import Koa2 from 'koa2';
import RouteManager, { Around, Provide, Reply, RouteError, Tap } from 'one-track';
import RouteMiddleware, { fromKoa } from 'one-track-koa';
import toNode from 'one-track-node';
import validate from 'one-track-validate';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { listen, send } from '../support/http.js';
import { HTTP_SERVERS } from '../support/http-servers.js';

const quiet = { onError() {} };
const raise = (error) => {
  throw error;
};

/** These also end a request from a plain step among a route's own. */
const FROM_ANY_STEP = {
  'throws a RouteError': () => raise(new RouteError(401)),
  'throws an Error': () => raise(new Error('No')),
  'throws undefined': () => raise(undefined),
  'returns a 401': () => new RouteError(401),
  'returns a 403': () => new RouteError(403),
  'returns a Reply': () => new Reply('No', { status: 403 }),
};
const FROM_A_GUARD = {
  'returns a 429': () => new RouteError(429),
  'returns an error with a status': () => Object.assign(new Error('No'), { statusCode: 403 }),
  'returns a Response': () => Response.redirect('http://localhost/login'),
};
const THROUGH_NODE = {
  'ends res with a 401': ({ res }) => void res.writeHead(401).end(),
  'ends res with a 200': ({ res }) => void res.end('Sign in'),
  'returns the res that it ended': ({ res }) => res.writeHead(302, { location: '/login' }).end(),
  'sets 403 on res': ({ res }) => void Object.assign(res, { statusCode: 403 }),
  'sets 404 on res': ({ res }) => void Object.assign(res, { statusCode: 404 }),
};
const THROUGH_EXPRESS = {
  'calls res.sendStatus': ({ res }) => void res.sendStatus(401),
  'calls res.redirect': ({ res }) => void res.redirect('/login'),
  'returns res.status().json()': ({ res }) => res.status(403).json({}),
};
const THROUGH_KOA = {
  'sets 401 on ctx': (ctx) => void Object.assign(ctx, { status: 401 }),
  'sets 404 on ctx': (ctx) => void Object.assign(ctx, { status: 404 }),
  'sets a status and a body': (ctx) => void Object.assign(ctx, { status: 429, body: 'Later' }),
  'calls ctx.redirect': (ctx) => ctx.redirect('/login'),
  'calls ctx.throw': (ctx) => ctx.throw(403),
  'ends res with a 401': THROUGH_NODE['ends res with a 401'],
  'ends res with a 200': THROUGH_NODE['ends res with a 200'],
  'sets 403 on res': THROUGH_NODE['sets 403 on res'],
};
const WAYS = {
  ...FROM_ANY_STEP,
  ...FROM_A_GUARD,
  ...THROUGH_NODE,
  ...THROUGH_EXPRESS,
  ...THROUGH_KOA,
};

// `check(args, yes)` calls `yes` or says no.
const KINDS = {
  Tap: (check) => Tap((...args) => check(args, () => {})),
  Provide: (check) => Provide((...args) => check(args, () => ({ user: 1 }))),
  Around: (check) => Around((next, ...args) => check(args, next)),
  function:
    (check) =>
    (...args) =>
      check(args, () => args),
  'Provide.around': (check) =>
    Provide.around((next, ...args) => check(args, () => next({ tx: 1 }))),
  fromKoa: (check) => fromKoa((ctx, next) => check([{}, ctx.headers, undefined, ctx], next)),
};

/** Steps that let every request through, and might swallow a no on its way. */
const NEIGHBOURS = {
  tap: () => Tap(() => {}),
  slow: () => Tap(() => nextTurn()),
  around: () => Around((next) => next()),
  retry: () => Around((next) => next().catch(() => next())),
  wrap: () => Around(async (next) => new Reply(await next(), { headers: { 'x-seen': '1' } })),
  transaction: () => Provide.around((next) => next({ tx: 1 })),
  validate: () => validate({ headers: { 'x-any': z.string().optional() } }),
};

const router = (...args) => new RouteManager(...args);

// Each guards the requests under `at`. `route(router, path, ...steps)` adds the route there.
const PLACES = {
  'among its steps': ({ at, steps, route }) => route(router(), at, ...steps),
  'in use': ({ at, steps, route }) => route(router().use(...steps), at),
  'in use, afterwards': ({ at, steps, route }) => route(router(), at).use(...steps),
  'under a path': ({ at, steps, route }) => route(router().use(at, ...steps), at),
  'under a path, with a catch-all': ({ at, steps, handler }) =>
    router()
      .use(at, ...steps)
      .ALL('/*all', handler),
  'under a parameter': ({ at, steps, route }) => route(router().use('/:first', ...steps), at),
  'beside a child': ({ at, steps, route }) => router().use(at, ...steps, route(router(), '')),
  'in a child': ({ at, steps, route }) => router().use(at, route(router().use(...steps), '')),
  'in a scope': ({ at, steps, route }) =>
    router().scope(at, (scope) => route(scope.use(...steps), '')),
  'under a prefix': ({ at, steps, route }) => route(router({ prefix: at }).use('/', ...steps), ''),
  'in a base': ({ at, steps, route }) => route(router(router().use(at, ...steps)), at),
  'in one of two bases': ({ at, steps, route }) =>
    route(router(router(), router().use(at, ...steps)), at),
  'as a param handler': ({ at, check, handler }) =>
    router()
      .param('id', (...args) => check(args, () => {}))
      .ALL(`${at}/:id`, handler),
};

const escapeByte = (character) => `%${character.charCodeAt(0).toString(16)}`;
const rarely = (usual, ...others) =>
  fc.oneof({ weight: 6, arbitrary: fc.constant(usual) }, fc.constantFrom(...others));

/** A path that a router, a file system or a URL parser reads as `path`, or as one below it. */
function spellingOf(path) {
  const characters = [...path].map((character, index) =>
    character === '/'
      ? rarely('/', '//', '/./', '/up/../', '/up/%2e%2E/', ...(index ? ['%2F', '%5C', '\\'] : []))
      : fc.oneof(
          { weight: 3, arbitrary: fc.constant(character) },
          rarely(character, character.toUpperCase(), `${character}%09`),
          rarely(character, escapeByte(character)),
        ),
  );
  const end = rarely('', '/', '?a=/..', '#', '%20', '%3F');
  return fc.tuple(...characters, end).map((parts) => parts.join(''));
}

const keyOf = (...tables) => fc.constantFrom(...tables.flatMap((table) => Object.keys(table)));
const target = fc.constantFrom('/admin', '/v1.2/back-office', '/a_b/c').chain((at) =>
  fc.record({
    at: fc.constant(at),
    paths: fc.array(spellingOf(`${at}/x`), { minLength: 2, maxLength: 3 }),
  }),
);
const tail = fc.constantFrom('/x', '/:id', '/*rest', '{/:id}');
const method = fc.constantFrom('GET', 'HEAD', 'POST', 'DELETE');

/** Whether the guard's author could mean a no by this. Elsewhere a result is an ordinary value. */
function meansNo({ kind, way, place }) {
  if (kind !== 'function' || place !== 'among its steps') return true;
  return way in FROM_ANY_STEP || /sets 40[13]/.test(way);
}

/** One server for a whole test. `trial` serves a new app, and gives the requests that got through. */
async function serve() {
  let listener: RequestListener;
  const origin = await listen((req, res) => listener(req, res));
  return async function trial(listenerFor, { at, paths }, method) {
    const reached = [];
    listener = listenerFor((_params, headers) => {
      reached.push(headers?.authorization ? 'allowed' : 'refused');
      return 'secret';
    });
    for (const path of paths) await send(origin, path, { method });
    // This one shows that the route works, and gives a late handler of the others the time to run.
    await send(origin, `${at}/x`, { method, headers: { authorization: 'yes' } });
    return reached;
  };
}

const under = (express) => (app, options) => express().use(toNode(app, options));

test.each([
  ['Node', HTTP_SERVERS.Node, [THROUGH_NODE]],
  ['Fetch', HTTP_SERVERS.Fetch, []],
  ['Koa 2', HTTP_SERVERS['Koa 2'], [THROUGH_KOA]],
  ['Koa 3', HTTP_SERVERS['Koa 3'], [THROUGH_KOA]],
  ['Express 4', under(express4), [THROUGH_NODE, THROUGH_EXPRESS]],
  ['Express 5', under(express5), [THROUGH_NODE, THROUGH_EXPRESS]],
])('on %s, no handler runs after a guard of the router says no', async (name, host, ownWays) => {
  const trial = await serve();
  const neighbours = fc.array(keyOf(NEIGHBOURS), { maxLength: 2 });
  const setup = fc.record({
    place: keyOf(PLACES),
    kind: keyOf(KINDS).filter((kind) => kind !== 'fromKoa' || name.startsWith('Koa')),
    way: keyOf(FROM_ANY_STEP, FROM_A_GUARD, ...ownWays),
    isAsync: fc.boolean(),
    before: neighbours,
    after: neighbours,
    tail,
  });
  let refusals = 0;
  const property = fc.asyncProperty(
    setup.filter(meansNo),
    target,
    method,
    async ({ place, kind, way, isAsync, before, after, tail }, target, method) => {
      function decide([_params, headers, _body, ctx], yes) {
        if (headers.authorization) return yes();
        refusals++;
        return WAYS[way](ctx);
      }
      const check = (args, yes) =>
        isAsync ? nextTurn().then(() => decide(args, yes)) : decide(args, yes);
      const make = (names) => names.map((name) => NEIGHBOURS[name]());
      const steps = [...make(before), KINDS[kind](check), ...make(after)];
      const listenerFor = (handler) => {
        const route = (app, path, ...own) => app.ALL(path + tail, ...own, handler);
        return host(PLACES[place]({ at: target.at, steps, check, route, handler }), quiet);
      };
      expect(await trial(listenerFor, target, method)).toEqual(['allowed']);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 150 });
  expect(refusals).toBeGreaterThan(100);
});

const inExpress = (express) => (at, app) =>
  express()
    .use(at, (req, res, next) => (req.headers.authorization ? next() : res.sendStatus(401)))
    .use(toNode(app, quiet));
const koaGuard = (ctx, next) => (ctx.get('authorization') ? next() : ctx.throw(401));
const inKoa = (Koa, guardAt) => (at, app) =>
  new Koa().use(guardAt(at)).use(RouteMiddleware(app)).callback();
const byMount = (at) => mount(at, koaGuard);
const byPrefix = (at) => (ctx, next) => (ctx.path.startsWith(at) ? koaGuard(ctx, next) : next());

test.each([
  ['Express 4', inExpress(express4)],
  ['Express 5', inExpress(express5)],
  ['Koa 2 with koa-mount', inKoa(Koa2, byMount)],
  ['Koa 3 with koa-mount', inKoa(Koa3, byMount)],
  ['Koa 3 with a test of ctx.path', inKoa(Koa3, byPrefix)],
])('in %s, no spelling leads past a guard of the host to a literal path', async (_name, host) => {
  const trial = await serve();
  const property = fc.asyncProperty(target, tail, method, async (target, tail, method) => {
    const listenerFor = (handler) => host(target.at, router().ALL(target.at + tail, handler));
    expect(await trial(listenerFor, target, method)).toEqual(['allowed']);
  });
  await fc.assert(property, { seed: 1, numRuns: 50 });
});
