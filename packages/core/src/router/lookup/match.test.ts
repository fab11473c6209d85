import RouteManager, { RouteError } from 'one-track';
import { describe, expect, test, vi } from 'vitest';

const step = () => 'ok';
const routerOf = (routes, options?) => {
  const router = new RouteManager(options);
  for (const route of routes)
    router.on(...(route.includes(' ') ? route.split(' ') : ['GET', route]), step);
  return router;
};

test.each([
  ['/', '', {}],
  ['', '/', {}],
  ['unique', '/unique', {}],
  ['/unique/', 'unique', {}],
  ['/unique', '/unique/', {}],
  ['/unique', '/unique//', undefined],
  ['/unique', '//unique', undefined],
  ['/unique', '/Unique', undefined],
  ['/a//', '/a//', {}],
  ['/a/:id', '/a/7?x=/b%', { id: '7' }],
  ['/a/:id', '/a/', undefined],
  ['/a/:id/b', '/a//b', undefined],
  ['/a/:id', '/a/a%2Fb', { id: 'a/b' }],
  ['/a/:id', '/a/%2525', { id: '%25' }],
  ['/a/:id', '/a/%252F', { id: '%2F' }],
  ['/a/:id', '/a/what%3F', { id: 'what?' }],
  ['/a/:id', '/a/1+1', { id: '1+1' }],
  ['/a/b', '/a%2Fb', undefined],
  ['/a%2Fb', '/a%2fb', {}],
  ['/café', '/caf%C3%A9', {}],
  ['/café', '/%63afé', {}],
  ['/caf%C3%A9', '/café', {}],
  ['/100%25', '/100%25', {}],
  ['/a/b', '/a/../a/b', undefined],
  ['/:id', '/__proto__', { id: '__proto__' }],
  ['/a', '/constructor', undefined],
  ['/__proto__/:constructor', '/__proto__/x', { constructor: 'x' }],
  ['/files/*rest', '/files/a/b%2Fc//d/', { rest: ['a', 'b/c', '', 'd'] }],
  ['/files/*rest', '/files', undefined],
  ['/files{/*rest}', '/files', {}],
  ['{/:optional}', '/', {}],
  ['{/:optional}', '/x', { optional: 'x' }],
  ['/:name.:ext', '/a%2Fb.tar.gz', { name: 'a/b', ext: 'tar.gz' }],
  ['/:"a"2:b', '/%2F2%25', { a: '/', b: '%' }],
  ['/:a{/:b}{/c}', '/x/c', { a: 'x', b: 'c' }],
  ['/v1/:name\\:undelete', '/v1/a:undelete', { name: 'a' }],
])('%j against %j gives %j', (pattern, path, params) => {
  expect(routerOf([pattern]).match('GET', path)?.params).toStrictEqual(params);
});

test.each([
  [['/u/me', '/u/:id', '/u/:a.:b', '/u/*rest'], '/u/me', '/u/me'],
  [['/u/:a.:b', '/u/:id', '/u/*rest'], '/u/x.y', '/u/:a.:b'],
  [['/u/:id', '/u/*rest.json', '/u/*rest'], '/u/x.json', '/u/:id'],
  [['/u/*rest.json', '/u/*rest'], '/u/a/x.json', '/u/*rest.json'],
  [['/*a/edit', '/*a/:b', '/*a'], '/x/edit', '/*a/edit'],
  [['/a/:x/c', '/:y/b/c'], '/a/b/c', '/a/:x/c'],
  [['/a/b/c', '/a/:x/d', '/:y/b/e'], '/a/b/e', '/:y/b/e'],
  [['/:a-:b/x', '/:a.:b/:c'], '/1.2-3/x', '/:a-:b/x'],
  [['ALL /u/me', '/u/:id'], '/u/me', '/u/me'],
  [['ALL /u/:all', '/u/:named'], '/u/1', '/u/:named'],
  [['/:name.:ext', '/:name.json'], '/a.json', '/:name.json'],
  [['/:name.:ext', '/:name.json'], '/a.xml', '/:name.:ext'],
  [['/v:n', '/v:major.:minor', '/v:major.0'], '/v1.0', '/v:major.0'],
  [['{/*any}', '/'], '/', '/'],
  [['/a{/:id}', '/a/:key'], '/a/1', '/a/:key'],
  [['/*path.json', '/*dir/index.json'], '/a/index.json', '/*dir/index.json'],
  [['/*a/x', '/*a/:b/x'], '/1/2/x', '/*a/:b/x'],
])('of %j, %s goes to %s in either order', (routes, path, winner) => {
  for (const order of [routes, routes.toReversed()]) {
    expect(routerOf(order).match('GET', path).route.path).toBe(winner);
  }
});

test('between equals the first registered wins', () => {
  expect(routerOf(['/:a.:b', '/:a-:b']).match('GET', '/1.2-3').route.path).toBe('/:a.:b');
  expect(routerOf(['/:a-:b', '/:a.:b']).match('GET', '/1.2-3').route.path).toBe('/:a-:b');
});

test('params is a fresh plain object, also without parameters', () => {
  const router = routerOf(['/']);
  const { params } = router.match('GET', '/');
  expect(Object.getPrototypeOf(params)).toBe(Object.prototype);
  expect(router.match('GET', '/').params).not.toBe(params);
});

test('sensitive: false folds literals and leaves values as they are', () => {
  const router = routerOf(['/İstanbul/ΟΔΟΣ/:id', '/V:major.:minor/*rest'], { sensitive: false });
  expect(router.match('GET', '/ISTANBUL/οδος/İAb').params).toEqual({ id: 'İAb' });
  expect(router.match('GET', '/vA.B/C').params).toEqual({ major: 'A', minor: 'B', rest: ['C'] });
});

describe('methods', () => {
  test('ignore letter case, and may be any event name', () => {
    const router = new RouteManager().on(['order_paid', 'Put'], '/x', step);
    expect(router.match('Order_Paid', '/x').route.method).toBe('ORDER_PAID');
    expect(router.match('put', '/x').route.method).toBe('PUT');
    expect(router.match('constructor', '/x')).toBeUndefined();
  });

  test('HEAD falls back to GET before ALL, and a less specific HEAD route does not take over', () => {
    const router = routerOf(['ALL /a', 'GET /a', 'HEAD /*any', 'GET /b', 'HEAD /b']);
    expect(router.match('HEAD', '/a').route.method).toBe('GET');
    expect(router.match('HEAD', '/b').route.method).toBe('HEAD');
  });

  test('a method that gets its first route after a call finds it', () => {
    const router = routerOf(['ALL /:any']);
    expect(router.match('PING', '/a').route.method).toBe('ALL');
    expect(router.on('PING', '/a', step).match('PING', '/a').route.method).toBe('PING');
  });

  test('allowed lists those of every pattern that fits', () => {
    const router = routerOf(['PAID /u/:id', 'DELETE /u/:id', 'GET /u/me', 'ALL /any']);
    expect(router.allowed('/u/me')).toEqual(['GET', 'HEAD', 'DELETE', 'PAID']);
    expect(router.allowed('/nowhere')).toEqual([]);
    expect(router.allowed('/any').join()).toBe('GET,HEAD,POST,PUT,PATCH,DELETE,OPTIONS,PAID');
  });
});

describe('a call without a route', () => {
  test('rejects with a 404 that lists the other methods', async () => {
    const error = await routerOf(['POST /a'])
      .find('GET', '/a?token=secret')
      .catch((e) => e);
    expect(error).toBeInstanceOf(RouteError);
    expect(error).toMatchObject({ code: 404, allow: ['POST'], message: 'No route for GET /a' });
  });

  test.each([
    ['a lone percent sign', '/%', 400],
    ['half a character', '/%C3', 400],
    ['a broken escape on no route', '/no/where/%zz', 400],
    ['16,385 characters', `/${'a'.repeat(16_384)}`, 414],
  ])('%s: match throws and find rejects', async (_name, path, code) => {
    const router = routerOf(['/:id']);
    expect(() => router.match('GET', path)).toThrow(expect.objectContaining({ code }));
    await expect(router.find('GET', path)).rejects.toMatchObject({ code });
  });

  test('arguments that are not strings reject with their cause', async () => {
    await expect(routerOf(['/']).find('GET')).rejects.toThrow(
      'The path must be a string, not undefined',
    );
    await expect(routerOf(['/']).find(null, '/')).rejects.toThrow(
      'The method must be a string, not null',
    );
  });
});

test('the longest path fits, whatever its query, and overflows no stack', () => {
  const router = routerOf(['/*a/x/*b/y/*c/z', '{/:a}{/:b}{/:c}/*rest']);
  const { params } = router.match('GET', `${'/x'.repeat(8192)}?${'q'.repeat(20_000)}`);
  expect(params.rest).toHaveLength(8189);
});

describe('a duplicate', () => {
  test('is left out and reported, whatever its parameters are called', () => {
    const onDuplicate = vi.fn();
    const router = routerOf(['/u/:id', 'u/:name/', 'POST /u/:id'], { onDuplicate });
    expect(onDuplicate.mock.calls.map((routes) => routes.map(({ path }) => path))).toEqual([
      ['/u/:name', '/u/:id'],
    ]);
    expect(router.routes).toHaveLength(2);
    expect(router.match('GET', '/u/1').params).toEqual({ id: '1' });
  });

  test('is a console warning by default', () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    routerOf(['/a', '/a']);
    expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('GET /a is left out'));
    warn.mockRestore();
  });

  test('in only one of its forms keeps the others', () => {
    const router = routerOf(['/u', '/u{/:id}']);
    expect(router.match('GET', '/u').route.path).toBe('/u');
    expect(router.match('GET', '/u/1').route.path).toBe('/u{/:id}');
  });
});
