import Koa from 'koa';
import bodyParser from 'koa-bodyparser';
import {
  Body,
  Controller,
  fromControllers,
  Params,
  Post,
  Query,
  toDecorator,
  UseAfter,
  UseBefore,
} from 'one-track-decorators';
import RouteMiddleware, { fromKoa } from 'one-track-koa';
import { expect, test } from 'vitest';
import { listen, send } from '../support/http.js';

test.each([
  ['calls next', (next) => next()],
  ['does not call next', () => {}],
])('wrap: fromKoa runs Koa code unchanged, with a method that %s', async (_name, finish) => {
  const Role = toDecorator({
    name: 'Role',
    middleware: (role) => (ctx, next) => (ctx.get('x-role') === role ? next() : ctx.throw(403)),
  });
  const stamp = async (ctx, next) => {
    await next();
    ctx.set('x-status', ctx.status);
  };
  const envelope = (ctx, next) => {
    ctx.body = { id: ctx.params.id, data: ctx.body };
    return next();
  };

  @Controller('/pets')
  @UseBefore(stamp)
  class Pets {
    #kind = 'cat';

    @Post('/:id')
    @Role('clerk')
    @Params({ id: { type: 'integer' } })
    @Query({ page: { type: 'integer', default: 1 } })
    @Body({ qty: { type: 'integer', required: true } })
    @UseAfter(envelope)
    async add(ctx, next) {
      ctx.status = 201;
      ctx.body = [this.#kind, ctx.params.id, ctx.query.page, ctx.request.body.qty];
      await finish(next);
    }
  }

  const router = await fromControllers([Pets], { wrap: fromKoa });
  const origin = await listen(new Koa().use(bodyParser()).use(RouteMiddleware(router)).callback());
  const post = (role, body) => {
    const headers = { 'x-role': role, 'content-type': 'application/x-www-form-urlencoded' };
    return send(origin, '/pets/7', { method: 'POST', headers, body });
  };
  expect(await post('clerk', 'qty=2')).toMatchObject({
    status: 201,
    headers: { 'x-status': '201' },
    body: { id: 7, data: ['cat', 7, 1, 2] },
  });
  expect((await post('guest', 'qty=2')).status).toBe(403);
  expect((await post('clerk', 'qty=x')).body.details).toMatchObject([{ path: '/qty' }]);
});
