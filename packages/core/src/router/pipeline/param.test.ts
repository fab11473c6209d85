import { expect, test, vi } from 'vitest';
import { warnOnce } from '../../base/warn.js';
import RouteManager, { respond } from '../../index.js';

vi.mock('../../base/warn.js');

function forKoaRouter(id, ctx, next) {
  if (id === '1') return next();
  ctx.body = 'No such user';
}

test.each([
  ['does not call next', forKoaRouter, '2', 404],
  ['calls next', forKoaRouter, '1', 500],
  ['is async', async (id, _ctx, next) => id === '1' && next(), '2', 404],
  ['sets a status', (_id, ctx) => Object.assign(ctx, { status: 403 }).status, '2', 404],
])('no request gets past a handler for koa-router that %s', async (_how, handler, id, status) => {
  vi.mocked(warnOnce).mockClear();
  const secret = vi.fn();
  const router = new RouteManager().param('id', handler).GET('/:id', secret);
  const response = await respond(router, { method: 'GET', path: `/${id}` }, { onError() {} });
  expect([response.status, secret.mock.calls]).toEqual([status, []]);
  expect(warnOnce).toHaveBeenCalledWith(expect.stringMatching(/param\('id'\).*fromKoa/));
});

test('a handler may take the next that its program gives to find', async () => {
  const router = new RouteManager().param('id', forKoaRouter).GET('/:id', ({ id }) => id);
  expect(await router.find('GET', '/1', {}, () => 'one')).toBe('one');
});

test('a header named status is no rejection', async () => {
  const router = new RouteManager().param('id', Number).GET('/:id', ({ id }) => id);
  expect(await router.find('GET', '/1', { status: '404' })).toBe(1);
});
