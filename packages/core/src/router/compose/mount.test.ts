import RouteManager, { Around, Reply, Send, Tap } from 'one-track';
import { describe, expect, test, vi } from 'vitest';

// Each call is given a list, in which the steps note that they ran.
const mark = (name) => (_params, trace) => void trace.push(name);
const end = mark('route');
async function traceOf(router, path, method = 'GET') {
  const trace = [];
  await router.find(method, path, trace).catch((error) => trace.push(error.code ?? error));
  return trace.join(' ');
}

describe('use', () => {
  test('runs for a matched route only, whether written before or after it', async () => {
    const router = new RouteManager().use(mark('a')).GET('/', end);
    expect(await traceOf(router, '/')).toBe('a route');
    router.use(mark('b'), mark('c')).GET('/late', end);
    expect(await traceOf(router, '/')).toBe('a b c route');
    expect(await traceOf(router, '/late')).toBe('a b c route');
    expect(await traceOf(router, '/missing')).toBe('404');
  });

  test('reads results by its own rule', async () => {
    const call = (step) =>
      new RouteManager()
        .use(step)
        .GET('/', (...args) => ({ args }))
        .find('GET', '/', 'a');
    const reply = new Reply('early');
    expect(await call(async () => {})).toEqual({ args: [{}, 'a'] });
    expect(await call(() => [1, 2])).toEqual({ args: [1, 2] });
    expect(await call(() => reply)).toBe(reply);
    expect(await call(Tap(() => false))).toEqual({ args: [{}, 'a'] });
    expect(await call(Send(() => ['other']).to(() => {}))).toEqual({ args: [{}, 'a'] });
    expect(await call(Around(async (next) => (await next(3)).args))).toEqual([3]);
    for (const result of [false, true, null, 0, {}])
      await expect(call(() => result)).rejects.toThrow('Tap()');
  });

  test("a use step's arguments never become the answer", async () => {
    const router = new RouteManager()
      .use((...args) => args)
      .GET(
        '/',
        Tap(() => {}),
      );
    expect(await router.find('GET', '/', 'secret')).toBeUndefined();
  });

  test.each([
    ['/api', true],
    ['/api/', true],
    ['/api/x', true],
    ['api/x?y', true],
    ['/API/x', true],
    ['/%61pi/x', true],
    ['/api%2Fx', true],
    ['//api/x', true],
    ['/./api', true],
    ['./api', true],
    ['/other/../api/x', true],
    ['/other/%2E%2e/api/x', true],
    ['/other/..%2Fapi', true],
    ['/other//../api', true],
    ['/../api', true],
    ['/api/../other', true],
    ['/apiary', false],
    ['/other/api', false],
    ['/other/./api', false],
    ['/other?/../api', false],
  ])('under /api, %s is guarded: %s', async (path, guarded) => {
    const router = new RouteManager()
      .use('/api', mark('guard'))
      .GET('/*any', end)
      .GET('/other/*any', end)
      .GET('/:one', end);
    expect(await traceOf(router, path)).toBe(guarded ? 'guard route' : 'route');
  });

  test('a path guards a case-insensitive router, and not a neighbour', async () => {
    const router = new RouteManager({ sensitive: false })
      .use('/api', mark('guard'))
      .GET('/api/x', end)
      .GET('/apiary', end);
    expect(await traceOf(router, '/API/x')).toBe('guard route');
    expect(await traceOf(router, '/%61pi/x')).toBe('guard route');
    expect(await traceOf(router, '/apiary')).toBe('route');
  });

  test('a path may have parameters, groups and wildcards', async () => {
    const router = new RouteManager()
      .use('{/:lang}/admin', mark('a'))
      .use('/*any/secret', mark('b'))
      .GET('/*any', end);
    expect(await traceOf(router, '/en/admin/secret/x')).toBe('a b route');
    expect(await traceOf(router, '/admin')).toBe('a route');
    expect(await traceOf(router, '/en/gb/admin/secrets')).toBe('route');
  });

  test('a step runs once, however many ways it reaches the route', async () => {
    const guard = mark('guard');
    const child = new RouteManager().use(guard).GET('/b', end);
    const router = new RouteManager().use(['/a', '/a/b'], guard).use('/a', child).use('/c', child);
    expect(await traceOf(router, '/a/b')).toBe('guard route');
    expect(await traceOf(router, '/c/b')).toBe('guard route');
  });
});

describe('mounting', () => {
  test('a guard under a prefix runs with and without the trailing slash', async () => {
    const users = new RouteManager({ prefix: '/users' }).use(mark('guard')).GET('/', end);
    const app = new RouteManager().use('/api/v1', users);
    expect(await traceOf(app, '/api/v1/users')).toBe('guard route');
    expect(await traceOf(app, '/api/v1/users/')).toBe('guard route');
  });

  test("a child's steps never run for the routes of a sibling or the parent", async () => {
    const shops = new RouteManager().use(mark('shops')).use('/:id', mark('shop')).GET('/:id', end);
    const items = new RouteManager().use(mark('items')).GET('/', end);
    const app = new RouteManager()
      .use('/shops', shops)
      .use('/shops/:id/items', items)
      .GET('/shops/:id/own', end);
    expect(await traceOf(app, '/shops/1')).toBe('shops shop route');
    expect(await traceOf(app, '/shops/1/items')).toBe('items route');
    expect(await traceOf(app, '/shops/1/own')).toBe('route');
  });

  test('one child answers at two places, is unchanged, and is a snapshot', async () => {
    const child = new RouteManager().GET('x', '/x', end).PUT('x', '/x', end);
    const app = new RouteManager().use(mark('app')).use('/a', child).use('/b', child);
    child.use(mark('late')).GET('/late', end);
    expect([await traceOf(app, '/a/x'), await traceOf(app, '/b/x')]).toEqual([
      'app route',
      'app route',
    ]);
    expect(await traceOf(app, '/a/late')).toBe('404');
    expect(await traceOf(child, '/x')).toBe('late route');
    expect([app.url('x'), child.url('x')]).toEqual(['/a/x', '/x']);
  });

  test("a parent's step and param handler run once for a child with many routes", async () => {
    const child = new RouteManager().GET('/a', end).GET('/:b', end).ALL('/*c', end);
    const app = new RouteManager()
      .use('/:shop', child)
      .use(mark('app'))
      .param('shop', (value, trace) => void trace.push(value));
    expect(await traceOf(app, '/corner/a')).toBe('app corner route');
  });

  test("a child's step sees the parameter of its mount path, and a prefix with one skips no step", async () => {
    const child = new RouteManager({ prefix: '/:version' })
      .use(({ shop, version }, trace) => void trace.push(shop, version))
      .use('/admin', mark('admin'))
      .GET('/admin', end);
    expect(await traceOf(new RouteManager().use('/shops/:shop', child), '/shops/7/v2/admin')).toBe(
      '7 v2 admin route',
    );
  });

  test("the path '' answers at the mount path, and a leading group joins on", async () => {
    const app = new RouteManager().use('/a', new RouteManager().GET('', end).POST('{/:id}', end));
    expect(app.routes.map(({ path }) => path)).toEqual(['/a', '/a{/:id}']);
    expect(await traceOf(app, '/a')).toBe('route');
  });

  test('steps may stand beside the router that is mounted', async () => {
    const app = new RouteManager().use('/a', mark('guard'), new RouteManager().GET('/', end));
    expect(await traceOf(app, '/a')).toBe('guard route');
  });

  test('a child follows the sensitivity of its parent unless it has its own', () => {
    const child = (options?) => new RouteManager(options).GET('/x', end);
    const app = new RouteManager({ sensitive: false })
      .use('/a', child())
      .use('/b', child({ sensitive: true }));
    expect(['/A/X', '/b/X', '/b/x'].map((path) => Boolean(app.match('GET', path)))).toEqual([
      true,
      false,
      true,
    ]);
  });

  test('a mount that fails adds neither routes nor steps', async () => {
    const app = new RouteManager().GET('home', '/', end);
    const child = new RouteManager().GET('/first', end).GET('home', '/home', end);
    expect(() => app.use(mark('guard'), child)).toThrow('The name "home" is already used for /');
    expect(app.routes).toHaveLength(1);
    expect(await traceOf(app, '/')).toBe('route');
  });
});

test('prefix replaces the prefix of routes and use paths, also after a call', async () => {
  const router = new RouteManager({ prefix: '/old' }).use('/a', mark('guard')).GET('/a', end);
  expect(await traceOf(router, '/old/a')).toBe('guard route');
  expect(router.prefix('/new')).toBe(router);
  expect([await traceOf(router, '/new/a'), await traceOf(router, '/old/a')]).toEqual([
    'guard route',
    '404',
  ]);
});

describe('param', () => {
  test('runs after the use steps, in path order, with the arguments of find', async () => {
    const note = (value, trace) => void trace.push(value);
    const router = new RouteManager()
      .param('b', note)
      .param('c', note)
      .param('a', note)
      .use((params, trace) => [params, trace.push('use') && trace, 'extra'])
      .GET('/:a/:b{/:c}', end);
    expect(await traceOf(router, '/1/2')).toBe('use 1 2 route');
  });

  test('replaces the value, also in a copy that a use step handed on', async () => {
    const router = new RouteManager()
      .use((params) => [{ ...params }])
      .param('id', Number)
      .param('id', async (id) => id - 7)
      .GET('/:id', (params) => params);
    expect(await router.find('GET', '/7')).toEqual({ id: 0 });
  });

  test('gets the value of the path, not a field of what a use step handed on', async () => {
    const router = new RouteManager()
      .use(() => [{ id: 'me', name: 'admin' }])
      .param('id', (id, seen) => seen.push(id))
      .GET('/:id', (user) => user);
    const seen = [];
    expect(await router.find('GET', '/7', seen)).toEqual({ id: 'me', name: 'admin' });
    expect(seen).toEqual(['7']);
  });

  test('refuses by throwing or with a Reply', async () => {
    const reply = new Reply('no');
    const router = new RouteManager()
      .param('a', () => Promise.reject({ code: 403 }))
      .param('b', () => reply)
      .GET('/a/:a', end)
      .GET('/b/:b', end);
    expect(await traceOf(router, '/a/1')).toBe('403');
    expect(await router.find('GET', '/b/1')).toBe(reply);
  });

  test('runs once although an Around retries', async () => {
    const load = vi.fn((id) => ({ id }));
    const router = new RouteManager()
      .use(Around((next) => next().then(() => next())))
      .param('user', load)
      .GET('/:user', ({ user }) => user);
    expect(await router.find('GET', '/7')).toEqual({ id: '7' });
    expect(load).toHaveBeenCalledOnce();
  });
});

describe('scope', () => {
  const build = (options?) =>
    new RouteManager(options).scope(
      'Users',
      '/users',
      (users) => {
        users.use(mark('users')).GET('/', end);
        users.scope('/:id', (user) =>
          user.scope('Posts', '/posts', (posts) => posts.GET('View', '/:post', end, { c: 3 }), {
            b: 2,
            c: 2,
          }),
        );
      },
      { a: 1, b: 1 },
    );

  test.each([
    [{}, 'UsersPostsView'],
    [{ scopeSeparator: '.' }, 'Users.Posts.View'],
    [{ scopeSeparator: '_', reverseScopeNaming: true }, 'View_Posts_Users'],
  ])('with %j the names join as %s', (options, name) => {
    expect(build(options).routes).toMatchObject([
      { name: undefined, path: '/users', meta: { a: 1, b: 1 } },
      { name, path: '/users/:id/posts/:post', meta: { a: 1, b: 2, c: 3 } },
    ]);
  });

  test('its steps stay inside, and a prefix is applied once', async () => {
    const router = build({ prefix: '/api' }).GET('/users/me', end);
    expect(await traceOf(router, '/api/users/1/posts/2')).toBe('users route');
    expect(await traceOf(router, '/api/users/me')).toBe('route');
  });

  test('a prefix set inside adds to the path of the scope', () => {
    const router = new RouteManager().scope('/a', (scoped) => scoped.prefix('/b').GET('/c', end));
    expect(router.routes[0].path).toBe('/a/b/c');
  });

  test('what would be added too late is refused, not lost', () => {
    const kept = [];
    new RouteManager().scope('/a', (scoped) => kept.push(scoped));
    expect(() => kept[0].use(end)).toThrow('This scope has ended');
    expect(() => new RouteManager().scope('/a', async () => {})).toThrow('cannot be async');
  });
});

describe('cloning', () => {
  test('a clone goes on as its base would, and neither reaches the other', async () => {
    const base = new RouteManager({ prefix: '/v1', sensitive: false })
      .use(mark('base'))
      .GET('/a', end);
    const clone = new RouteManager(base).use(mark('clone')).GET('/b', end);
    base.use(mark('late')).GET('/c', end);
    expect([await traceOf(clone, '/v1/A'), await traceOf(clone, '/v1/b')]).toEqual([
      'base clone route',
      'base clone route',
    ]);
    expect([await traceOf(clone, '/v1/c'), await traceOf(base, '/v1/b')]).toEqual(['404', '404']);
    expect(await traceOf(base, '/v1/a')).toBe('base late route');
    expect(await traceOf(new RouteManager(base, { prefix: '/v2' }), '/v2/a')).toBe(
      'base late route',
    );
  });

  test('with several bases each route keeps its pipeline, and later ones get every step once', async () => {
    const onDuplicate = vi.fn();
    const common = new RouteManager().use(mark('common')).GET('/shared', end);
    const a = new RouteManager(common).use(mark('a')).GET('name', '/clash', mark('first'));
    const b = new RouteManager(common).use(mark('b')).GET('/clash', end).GET('name', '/b', end);
    const c = new RouteManager({ prefix: '/c' }).use('/in', mark('c')).GET('/in', end);
    const merged = new RouteManager(a, b, c, { onDuplicate })
      .GET('/later', end)
      .GET('/c/in/later', end)
      .use(mark('merged'));
    expect(await traceOf(merged, '/clash')).toBe('common a merged first');
    expect(await traceOf(merged, '/b')).toBe('common b merged route');
    expect(await traceOf(merged, '/c/in')).toBe('c merged route');
    expect(await traceOf(merged, '/later')).toBe('common a b merged route');
    expect(await traceOf(merged, '/c/in/later')).toBe('common a b c merged route');
    expect(merged.url('name')).toBe('/clash');
    expect(onDuplicate.mock.calls.map(([route]) => route.path)).toEqual(['/clash']);
  });
});
