import fc from 'fast-check';
import RouteManager, { Around, Tap } from 'one-track';
import { wrapStep } from 'one-track/internal';
import { describe, expect, test } from 'vitest';

describe('a guard in front of a proxy', () => {
  const router = new RouteManager()
    .use('/x/admin', (_params, seen) => void seen.push('guard'))
    .GET('/x/*rest', ({ rest }) => rest)
    .GET('/y/:name', () => []);

  async function request(path) {
    const seen = [];
    const rest = await router.find('GET', path, seen);
    return { rest, isGuarded: seen.length > 0 };
  }

  test.each([
    ...['/x/ad%09min', '/x/ad%0Amin', '/x/admin%3F', '/x/admin%23', '/x/admin%20', '/x/admin%00'],
    ...['/x/admin%5Cy', '/x/admin\\y', '/x/admin#', '/x/y/%252e%252e/admin', '/x/%2561dmin'],
    ...['/x/../admin', '/x/a%3F/../admin#', '/x/a%3F/..%5Cadmin', '/y/..%5Cx%5Cadmin'],
  ])('runs for %s', async (path) => {
    expect((await request(path)).isGuarded).toBe(true);
  });

  test.each([
    '/x/admin%20panel',
    '/x/ad%20min',
    '/x/a%3F/admin',
    '/x/a?b=%2F..%2Fadmin',
    '/x/1%25',
  ])('does not run for %s', async (path) => {
    expect((await request(path)).isGuarded).toBe(false);
  });

  test('runs whenever a URL parser makes the guarded path of the values', async () => {
    const noise = ['/', '..', '.', '\\', '#', ' ', '\t', '%09', '%0D', '%20', '%23', '%2F', '%2e'];
    const twice = ['%3F', '%5C', '%252e', '%252F', '%2561', '%25', 'y', 'ad', 'min', 'dmin'];
    const piece = fc.oneof(fc.constantFrom('admin', '/', ''), fc.constantFrom(...noise, ...twice));
    let reached = 0;
    const property = fc.asyncProperty(fc.array(piece, { maxLength: 6 }), async (pieces) => {
      const tail = pieces.join('');
      if (!router.match('GET', `/x/${tail}`)) return;
      const { rest, isGuarded } = await request(`/x/${tail}`);
      for (const sent of [tail, rest.join('/'), rest.map(encodeURIComponent).join('/')]) {
        const { pathname } = new URL(`http://upstream/${sent}`);
        if (!/^\/(a|%61)dmin(\/|%2F|$)/.test(pathname)) continue;
        reached++;
        expect(isGuarded, `${tail} as ${pathname}`).toBe(true);
      }
    });
    await fc.assert(property, { seed: 1, numRuns: 5000 });
    expect(reached).toBeGreaterThan(500);
  });
});

describe.each([
  ['a function', (note) => (params) => void note(params)],
  ['a Tap', (note) => Tap(note)],
  ['an Around', (note) => Around((next, params) => note(params) && next())],
  ['a wrapping step', (note) => wrapStep((rest, [params]) => note(params) && rest.run())],
])('%s under a path with parameters', (_kind, guardOf) => {
  test.each([
    ['/shops/:shop', '/shops/:id', '/shops/A%2Fb', { id: 'A/b', shop: 'A/b' }],
    ['/shops/:shop', '/shops/main', '/shops/main', { shop: 'main' }],
    ['/shops/:shop', '/*all', '/SHOPS//1', { all: ['SHOPS', '', '1'], shop: '1' }],
    ['/shops/:id', '/shops/:shop/items/:id', '/shops/1/items/2', { shop: '1', id: '1' }],
    ['/files/*path', '/files/:a/:b', '/files/1/2', { a: '1', b: '2', path: ['1', '2'] }],
    ['/shops/:id', '/shops/:id/items', '/shops/1/items', { id: '1' }],
  ])('at %s, before %s, gets its own from %s', async (guarded, route, path, expected) => {
    const seen = [];
    const router = new RouteManager()
      .use(
        guarded,
        guardOf((params) => seen.push(params)),
      )
      .GET(route, (params) => params);
    expect(await router.find('GET', path)).toEqual(router.match('GET', path).params);
    expect(seen).toEqual([expected]);
  });
});

test('a guard keeps the values that an earlier step has converted', async () => {
  const seen = [];
  await new RouteManager()
    .use(({ id }) => [{ id: Number(id) }])
    .use('/:id/:part', (params) => void seen.push(params))
    .GET('/:id/name', () => {})
    .find('GET', '/7/name');
  expect(seen).toEqual([{ id: 7, part: 'name' }]);
});
