import fc from 'fast-check';
import RouteManager from 'one-track';
import { expect, test } from 'vitest';
import { fillPattern } from './request.js';

const segment = fc
  .string({ unit: 'grapheme', minLength: 1 })
  .filter((text) => !/^\.\.?$/.test(text));
const values = fc.record(
  {
    id: fc.oneof(segment, fc.integer()),
    größe: segment,
    'a-b': segment,
    rest: fc.array(segment, { minLength: 1 }),
    page: segment,
    size: segment,
  },
  { requiredKeys: ['id', 'größe', 'a-b', 'rest'] },
);

test.each([
  '/users/:id',
  'users/:größe/x',
  '/:"a-b"/*rest',
  '/v\\:1/:id{/page/:page{/size/:size}}/end',
  '{/:page}',
  '/a{/b}{/*rest}',
])('%s is filled as RouteManager.url fills it', (pattern) => {
  const router = new RouteManager().GET(pattern, () => {});
  fc.assert(
    fc.property(values, (params) => {
      const expected = router.match('GET', RouteManager.url(pattern, params, {})).params;
      expect(router.match('GET', fillPattern(pattern, params))?.params).toEqual(expected);
    }),
    { seed: 14 },
  );
});

test.each([
  ['/users/:id', {}],
  ['/users/:id', { id: null }],
  ['/files/*id', { id: [] }],
  ['/files/*id', { id: 'a/../b' }],
  ['/*id', { id: '/example.com' }],
])('%s with %j throws, and names the parameter', (pattern, params) => {
  expect(() => fillPattern(pattern, params)).toThrow(`The parameter "id" of ${pattern} is missing`);
});
