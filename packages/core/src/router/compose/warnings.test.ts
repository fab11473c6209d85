import { beforeEach, expect, test, vi } from 'vitest';
import RouteManager, { Provide, RouteError, Tap } from '../../index.js';

const warnings = vi.hoisted(() => new Set());
vi.mock('../../base/warn.js', () => ({ warnOnce: (message) => warnings.add(message) }));
beforeEach(() => warnings.clear());

const router = (...args) => new RouteManager(...args);
const deny = Tap(function signedIn() {
  throw new RouteError(401);
});
const secret = () => 'secret';
const routes = () => router().GET('/x', secret);

async function warningsOf(app) {
  const { method, path } = app.routes.at(-1);
  await app.find(method, path, {}, undefined, { state: {} }).catch(() => {});
  return [...warnings];
}

test.each([
  [
    'a router of guards beside the routes',
    () => router().use('/admin', router().use(deny), routes()),
    /^use\(signedIn\) is in a router without routes.*use\(path, guard, router\)/,
  ],
  [
    'the same, with routes that are added later to a clone',
    () => router(router().use('/admin', router().use(deny))).GET('/admin/x', secret),
    'is in a router without routes',
  ],
  [
    'the same in a router that is then mounted',
    () => router().use('/v1', routes().use(router().param('id', secret))),
    "param('id', …) is in a router without routes",
  ],
  [
    'a scope of guards',
    () =>
      router()
        .scope('/admin', (scope) => scope.use(deny))
        .GET('/admin/x', secret),
    'is in a router without routes',
  ],
  [
    'a base of guards that is merged with the routes',
    () => router(router().use(deny), routes()),
    'is in a router without routes',
  ],
  [
    'a path that repeats the prefix',
    () => router({ prefix: '/api' }).use('/api/admin', deny).GET('/admin/x', secret),
    /^use\('\/api\/admin', signedIn\) protects nothing.* under \/api\/api\/admin\. .*without the prefix/,
  ],
  [
    'a path that repeats the mount path',
    () => router().use('/api', routes().use('/api/x', Provide(secret))),
    "use('/api/x', …) protects nothing",
  ],
  [
    'one wrong path among several',
    () => routes().use(['/x', '/y'], deny),
    "use('/y', signedIn) protects nothing",
  ],
  [
    'a route of guards with a wildcard',
    () => router().ALL('/admin/*rest', deny).GET('/admin/x', secret),
    /^ALL \/admin\/\*rest has only guards.* GET \/admin\/x.* use\('\/admin', guard\)/,
  ],
  [
    'a route of guards for all methods',
    () => router().ALL('/users/:id', deny).PUT('/users/:id', secret),
    "use('/users/:id', guard)",
  ],
  [
    'a guard that comes after the mount',
    () => {
      const child = routes();
      const app = router().use('/admin', child);
      child.use(deny);
      return app;
    },
    /^use\(signedIn\) does not protect the mounted routes.*mount it last/,
  ],
  [
    'a param handler that comes after the mount',
    () => {
      const child = routes();
      const app = router().use('/:id', child);
      child.prefix('/a').param('id', secret);
      return app;
    },
    "param('id', …) does not protect the mounted routes",
  ],
])('warns once of %s', async (_mistake, build, message) => {
  const found = await warningsOf(build());
  expect(found).toHaveLength(1);
  expect(found[0]).toMatch(message);
});

test.each([
  [
    'routes that are loaded long after their guard',
    async () => {
      const app = routes().use('/admin', deny);
      expect(app.routes[0].steps).toEqual([secret]);
      await new Promise(setImmediate);
      return app.use('/admin', routes());
    },
  ],
  ['a guard that a wildcard reaches', () => router().use('/a/b', deny).GET('/*all', secret)],
  ['a guard in another letter case', () => routes().use('/X', deny)],
  ['a guarded router whose routes are turned off', () => routes().use('/b', router().use(deny))],
  ['a base with guards for other clones', () => router(router().use('/a', deny)).GET('/', secret)],
  [
    'a base of guards for later routes',
    () => router(router().use(deny), routes()).PUT('/', secret),
  ],
  [
    'a guard that is added to a base after cloning',
    () => {
      const base = routes();
      router(base);
      return base.use(deny);
    },
  ],
  ['a route that is one side effect', () => router().PUT('/:id', deny).PUT('/all', secret)],
  ['a route that closes an unused path', () => routes().ALL('/old/*rest', deny)],
  ['a guarded route under such a route', () => router().ALL('/*a', deny).GET('/x', deny, secret)],
])('says nothing of %s', async (_case, build) => {
  expect(await warningsOf(await build())).toEqual([]);
});

test('the first request checks a router whose steps have been listed', async () => {
  const app = router().use(router().use(deny)).GET('/x', secret);
  expect([app.routes[0].steps, [...warnings]]).toEqual([[secret], []]);
  expect(await warningsOf(app)).toHaveLength(1);
});
