import fc from 'fast-check';
import RouteManager from 'one-track';
import qs from 'qs';
import { expect, test } from 'vitest';

class Model {
  get id() {
    return 7;
  }
}

test.each([
  ['/', [], '/'],
  ['users/:id/', [{ id: 0 }], '/users/0'],
  ['/users/:id', [3], '/users/3'],
  ['/users/:id', [new Model()], '/users/7'],
  ['/:a/:b', [1, 'x y', { query: { c: 3 } }], '/1/x%20y?c=3'],
  ['/:a/:b', [[1, 2]], '/1/2'],
  ['/café/:id', ['a/b?#%'], '/caf%C3%A9/a%2Fb%3F%23%25'],
  ['/a%2Fb/\\?/100%25', [], '/a%2Fb/%3F/100%25'],
  ['/files/*rest', [['a', 'b/c']], '/files/a/b%2Fc'],
  ['/files/*rest', [{ rest: 'a/b' }], '/files/a/b'],
  ['/users{/:id}', [{}], '/users'],
  ['/users{/:id}', [{ query: { page: 2 } }], '/users?page=2'],
  ['/users{/:constructor}', [{}], '/users'],
  ['/cups/:id', [{ id: 1, query: { page: 2 } }], '/cups/1?page=2'],
  ['/cups/:id', [{ id: 1, query: 'a=1' }, { query: 'b=2' }], '/cups/1?b=2'],
  ['/search/:query', [{ query: 'cats' }], '/search/cats'],
  [
    '/list',
    [{ query: { tag: ['a', 'b'], none: undefined, 'a&b': 'c=d' } }],
    '/list?tag=a&tag=b&a%26b=c%3Dd',
  ],
  ['/list', [undefined, { query: '?a=1' }], '/list?a=1'],
  ['/list', [{}, { query: { at: new Date(0) } }], '/list?at=1970-01-01T00%3A00%3A00.000Z'],
  ['/list', [{}, { query: { a: { b: [1] } }, stringify: qs.stringify }], '/list?a%5Bb%5D%5B0%5D=1'],
  [
    '/list',
    [
      {},
      { query: { a: { b: 1 } }, stringify: (query) => qs.stringify(query, { allowDots: true }) },
    ],
    '/list?a.b=1',
  ],
])('%s with %j is %s', (pattern, args, url) => {
  expect(RouteManager.url(pattern, ...args)).toBe(url);
  expect(new RouteManager().GET('name', pattern, () => {}).url('name', ...args)).toBe(url);
});

test.each([
  ['/:id', [{}], 'No value for "id"'],
  ['/:id', [''], 'would not match back'],
  ['/:id', ['..'], 'would not match back'],
  ['/*rest', [['a', '.']], 'would not match back'],
  ['/*rest', [['', 'example.com']], 'would not match back'],
  ['/:name.:ext', ['a.b', 'c'], 'would not match back'],
  ['{/:a}{/:b}', [{ b: 1 }], 'would not match back'],
  ['/:id', [Number.NaN], 'must be text or a number'],
  ['/:id', [{ id: {} }], 'must be text or a number'],
  ['/:id', [1, 2], '2 values were given for 1 parameters'],
  ['/list', [{}, { query: { a: { b: 1 } } }], 'pass a stringify'],
])('%s with %j throws', (pattern, args, message) => {
  expect(() => RouteManager.url(pattern, ...args)).toThrow(message);
});

test('an unknown name throws', () => {
  expect(() => new RouteManager().url('nobody')).toThrow('No route is named "nobody"');
});

test('any value comes back, also through a URL parser', () => {
  const router = new RouteManager().GET('name', '/:id/*rest', () => {});
  const value = fc.string({ unit: 'binary', minLength: 1 }).filter((text) => !/^\.\.?$/.test(text));
  fc.assert(
    fc.property(value, fc.array(value, { minLength: 1 }), (id, rest) => {
      const { pathname } = new URL(router.url('name', { id, rest }), 'http://localhost');
      expect(router.match('GET', pathname).params).toEqual({ id, rest });
    }),
    { seed: 20_240_229, numRuns: 300 },
  );
});
