import RouteManager from 'one-track';
import { fromKoa } from 'one-track-koa';
import { describe, expect, test } from 'vitest';
import { listen, send } from '../../../../test/support/http.js';
import { HTTP_SERVERS } from '../../../../test/support/http-servers.js';

describe.each(['Koa 2', 'Koa 3'])("%s: koa-router's param handler in fromKoa", (name) => {
  async function serve(handler, router = new RouteManager()) {
    const ran = [];
    router.param('id', fromKoa(handler)).GET('/users{/:id}', (_params, _headers, _body, ctx) => {
      ran.push(ctx.path);
      return { user: ctx.state.user };
    });
    const origin = await listen(HTTP_SERVERS[name](router));
    return { ran, get: (path) => send(origin, path) };
  }

  test.each([
    ['sets a status', (ctx) => Object.assign(ctx, { status: 404 }).status, 404],
    ['sets a body', (ctx) => void Object.assign(ctx, { body: 'Sign in' }), 200],
    ['throws', (ctx) => ctx.throw(403), 403],
    ['only returns', () => {}, 404],
  ])('rejects when it %s', async (_how, reject, status) => {
    const { ran, get } = await serve((id, ctx, next) => (id === '1' ? next() : reject(ctx)));
    expect([(await get('/users/2')).status, ran]).toEqual([status, []]);
    expect([(await get('/users/1')).status, ran]).toEqual([200, ['/users/1']]);
  });

  test('wraps the route, and is skipped when the parameter is absent', async () => {
    const { get } = await serve(async (id, ctx, next) => {
      ctx.state.user = id;
      await next();
      ctx.body = { data: ctx.body };
    });
    expect((await get('/users/7')).body).toEqual({ data: { user: '7' } });
    expect((await get('/users')).body).toEqual({});
  });

  test('runs although an earlier step has dropped the parameter', async () => {
    const router = new RouteManager().use((_params, ...rest) => [{}, ...rest]);
    const { get } = await serve((id, ctx) => ctx.throw(403, `Not ${id}`), router);
    expect((await get('/users/7')).body.message).toBe('Not 7');
  });
});
