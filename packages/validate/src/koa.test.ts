import Koa from 'koa';
import bodyParser from 'koa-bodyparser';
import Koa2 from 'koa2';
import RouteManager from 'one-track';
import RouteMiddleware, { fromKoa } from 'one-track-koa';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { listen, send } from '../../../test/support/http.js';
import validate from './index.js';

describe.each([
  ['Koa 3', Koa],
  ['Koa 2', Koa2],
])('%s', (_name, App) => {
  function serve(...steps) {
    const app = new App();
    app.silent = true;
    app.use(bodyParser()).use(RouteMiddleware(new RouteManager().ALL('/:id', ...steps)));
    return listen(app.callback());
  }
  const post = (type, body) => ({ method: 'POST', headers: { 'content-type': type }, body });
  const checks = validate({
    params: { id: z.coerce.number() },
    query: { page: z.coerce.number().default(1), tag: z.array(z.string()) },
    body: z.object({ qty: z.coerce.number() }).optional(),
  });

  test.each([
    ['step', (params, _headers, body, ctx) => [params, ctx.query, body ?? 'none']],
    [
      'Koa controller',
      fromKoa((ctx) => {
        ctx.body = [ctx.params, ctx.query, ctx.request.body ?? 'none'];
      }),
    ],
  ])('a %s sees converted values', async (_kind, handler) => {
    const origin = await serve(checks, handler);
    const form = post('application/x-www-form-urlencoded', 'qty=3');
    expect((await send(origin, '/7?page=2&tag=a', form)).body).toEqual([
      { id: 7 },
      { page: 2, tag: ['a'] },
      { qty: 3 },
    ]);
    expect((await send(origin, '/7?tag=a', { method: 'POST' })).body[2]).toBe('none');
    expect((await send(origin, '/7?tag=a', post('application/json', '{}'))).body).toMatchObject({
      code: 400,
      details: [{ in: 'body', path: '/qty' }],
    });
  });

  test('a content type without a body is no body', async () => {
    const body = z.object({ qty: z.number().optional() });
    const empty = post('application/json');
    const optional = await serve(
      validate({ body: body.optional() }),
      (...args) => args[2] ?? 'none',
    );
    expect((await send(optional, '/7', empty)).text).toBe('none');
    const required = await serve(validate({ body }), () => 'ran');
    expect((await send(required, '/7', empty)).status).toBe(400);
    expect((await send(required, '/7', post('application/json', '{}'))).text).toBe('ran');
  });

  test('a body that the parser skipped does not pass as an empty one', async () => {
    const options = { query: { id: z.string().optional() }, body: { qty: z.number().optional() } };
    const patch = post('application/merge-patch+json', '{"qty":"many"}');
    expect(
      (await send(await serve(validate(options), () => 'ran'), '/7', patch)).body,
    ).toMatchObject({
      code: 415,
      details: [{ in: 'body', path: '', message: 'has a type that no body parser reads' }],
    });
    const either = validate({ ...options, config: { alternate: ['body', 'query'] } });
    expect((await send(await serve(either, () => 'ran'), '/7', patch)).text).toBe('ran');
  });

  const created = (id) => ({ id: id === 'good' ? 1 : 'secret' });
  test.each([
    [
      'returned beside ctx.status',
      ({ id }, _headers, _body, ctx) => {
        ctx.status = 201;
        return created(id);
      },
    ],
    [
      'set on ctx',
      ({ id }, _headers, _body, ctx) => {
        Object.assign(ctx, { status: 201, body: created(id) });
      },
    ],
    [
      'set on ctx as JSON text',
      ({ id }, _headers, _body, ctx) => {
        Object.assign(ctx, { status: 201, type: 'json', body: JSON.stringify(created(id)) });
      },
    ],
    [
      'returned as JSON text beside ctx.type',
      ({ id }, _headers, _body, ctx) => {
        Object.assign(ctx, { status: 201, type: 'json' });
        return JSON.stringify(created(id));
      },
    ],
    [
      'set by a Koa controller',
      fromKoa((ctx) => {
        Object.assign(ctx, { status: 201, body: created(ctx.params.id) });
      }),
    ],
  ])('an answer %s is checked', async (_how, handler) => {
    const options = { 200: z.never(), 201: { id: z.number() }, 204: z.never() };
    const origin = await serve(validate(options), handler);
    expect(await send(origin, '/good')).toMatchObject({ status: 201, body: { id: 1 } });
    expect((await send(origin, '/bad')).body).toEqual({
      code: 500,
      message: 'Internal Server Error',
    });
    expect((await send(origin, '/good', { method: 'HEAD' })).status).toBe(201);
    expect((await send(origin, '/bad', { method: 'HEAD' })).status).toBe(500);
  });

  test('a failed answer is gone from ctx when upstream middleware gets the error', async () => {
    const router = new RouteManager().GET('/', validate({ 200: z.number() }), (...args) => {
      args[3].body = 'secret';
    });
    const app = new App()
      .use((ctx, next) =>
        next().catch(() => {
          ctx.status = 503;
        }),
      )
      .use(RouteMiddleware(router, { throw: true }));
    const { status, text } = await send(await listen(app.callback()), '/');
    expect([status, text.includes('secret')]).toEqual([503, false]);
  });
});
