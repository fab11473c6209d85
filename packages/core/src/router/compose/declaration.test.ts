import RouteManager, * as core from 'one-track';
import { expect, test } from 'vitest';

const step = () => 'ok';

test('every verb has three spellings, chains, and is an exported string', () => {
  for (const method of ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'HEAD', 'OPTIONS', 'ALL']) {
    for (const verb of [method, method.toLowerCase(), method[0] + method.slice(1).toLowerCase()]) {
      const router = new RouteManager();
      expect(router[verb]('/', step)).toBe(router);
      expect(router.routes[0].method).toBe(method);
    }
    expect(core[method]).toBe(method === 'ALL' ? undefined : method);
  }
  expect(new RouteManager().del('/', step).routes[0].method).toBe('DELETE');
  expect(core.RouteManager).toBe(RouteManager);
});

test('routes is a read-only list with full paths and all steps', () => {
  const guard = () => {};
  const meta = { role: 'admin' };
  const router = new RouteManager({ prefix: 'api/' })
    .GET('user', 'users/:id/', step, meta)
    .use(guard)
    .use('/other', step);
  meta.role = 'changed later';
  expect(router.routes.map((route) => ({ ...route }))).toEqual([
    {
      method: 'GET',
      path: '/api/users/:id',
      name: 'user',
      meta: { role: 'admin' },
      steps: [guard, step],
    },
  ]);
  expect([router.routes, router.routes[0], router.routes[0].meta].every(Object.isFrozen)).toBe(
    true,
  );
  expect(router.route('user')).toBe(router.match('GET', '/api/users/1').route);
  expect(router.route('nobody')).toBeUndefined();
});

test.each([
  [['/a'], 'GET /a: A route needs at least one step'],
  [['/a', { meta: 1 }], 'GET /a: A route needs at least one step'],
  [
    ['/a', step, undefined],
    "GET /a: A step is a function, [scope, fn] or [scope, 'name'], not undefined",
  ],
  [['/a', [{}, 'find']], 'GET /a: The scope has no method "find"'],
  [['/a', [{}, 7]], 'GET /a: After a scope comes a function or a name, not 7'],
  [['/a', [step, () => {}]], 'GET /a: Two functions in an array'],
  [['/a', step, core.Send(step)], 'GET /a: Send(translator) needs .to(target)'],
  [[/a/, step], 'The path must be a string'],
  [['/a/:id?', step], /GET \/a\/:id\?: .* as \{\/:id\}/],
  [['/a/:rest+', step], 'as /*rest'],
  [['/a/(.*)', step], '/*rest'],
  [['/a/*', step], '/*rest'],
  [['/a/:id(\\d+)', step], 'escape other signs'],
  [['/:a:b', step], 'Missing text before "b"'],
  [['/:id/:id', step], '"id" stands twice'],
  [['/:__proto__', step], 'cannot be named __proto__'],
  [['/100%', step], 'write a percent sign as %25'],
  [['{/a}'.repeat(9), step], 'more than 256 ways'],
  [['taken', '/b', step], 'GET /b: The name "taken" is already used for /taken'],
])('GET(%j) throws at once and adds nothing', (args, message) => {
  const router = new RouteManager().GET('taken', '/taken', step);
  expect(() => router.GET(...args)).toThrow(message);
  expect(router.routes).toHaveLength(1);
});

test('a name may serve several methods of one path', () => {
  const router = new RouteManager().GET('user', '/u', step).PUT('user', '/u', step);
  expect(router.route('user').method).toBe('GET');
});

test.each([
  [() => new RouteManager({ strict: true }), 'no option "strict"'],
  [() => new RouteManager().route('/a', new RouteManager()), 'call use(path, router)'],
  [() => new RouteManager({ prefix: 1 }), 'prefix must be a string'],
  [() => new RouteManager({ prefix: '/:' }), 'The prefix /:'],
  [() => new RouteManager('/api'), 'A base must be a RouteManager'],
  [() => new RouteManager().on('/a', step, step), 'needs a method before its path'],
  [() => new RouteManager().on([], '/a', step), 'needs a method'],
  [() => new RouteManager().use(), 'Give a step or a router'],
  [() => new RouteManager().use('/a'), 'use(/a): Give a step or a router'],
  [() => new RouteManager().use([], step), 'The list of paths is empty'],
  [() => new RouteManager().use('/(.*)', step), '/*rest'],
  [() => new RouteManager().param('id'), 'param("id"): A step is a function'],
  [() => core.Send(step).to('name'), 'Send().to(): A step is a function'],
  [() => core.Tap(core.Around(step)), 'must stand as a step of its own'],
  [
    () => new RouteManager().use(core.Send(step).to(core.Around(step))),
    'must stand as a step of its own',
  ],
  [() => new core.Reply('a', 201), 'new Reply(body, { status, headers })'],
  [() => new core.Reply(201, { id: 1 }), 'new Reply(body, { status, headers })'],
  [() => new core.RouteError('nope', 404), 'a code from 400 to 599, not "nope"'],
  [() => new core.Reply('a', { status: 99 }), 'from 200 to 599'],
])('%s names its mistake', (mistake, message) => {
  expect(mistake).toThrow(message);
});

test('records nest, group, join names and inherit meta', async () => {
  const scope = { read: () => 'scoped' };
  const router = new RouteManager().register([
    {
      path: '/users',
      name: 'Users',
      meta: { area: 'users', role: 'any' },
      children: [
        { path: '', name: 'List', handler: [scope, 'read'] },
        {
          method: ['put', 'post'],
          path: ':id',
          steps: [({ id }) => id, Number],
          meta: { role: 'admin' },
        },
      ],
    },
  ]);
  expect(router.routes.map(({ method, path, name, meta }) => [method, path, name, meta])).toEqual([
    ['GET', '/users', 'UsersList', { area: 'users', role: 'any' }],
    ['PUT', '/users/:id', undefined, { area: 'users', role: 'admin' }],
    ['POST', '/users/:id', undefined, { area: 'users', role: 'admin' }],
  ]);
  expect(await router.find('GET', '/users')).toBe('scoped');
  expect(await router.find('PUT', '/users/7')).toBe(7);
});

test.each([
  [{ path: '/a', handler: [() => {}, step] }, 'Two functions in an array'],
  [{ path: '/a', handler: [core.Tap(step), step] }, 'Two functions in an array'],
  [{ path: '/a', handler: undefined }, 'GET /a: A step is a function'],
  [{ path: '/a', handler: step, steps: [step] }, 'not both'],
  [
    { path: '/a', children: [{ path: 'b', handlers: [step] }] },
    'The record /a/b: There is no field "handlers"',
  ],
  [{ handler: step }, 'The path must be a string'],
])('the record %j is refused with its neighbours', (record, message) => {
  const router = new RouteManager();
  expect(() => router.register([{ path: '/good', handler: step }, record])).toThrow(message);
  expect(router.routes).toEqual([]);
});
