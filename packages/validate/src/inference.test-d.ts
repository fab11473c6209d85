import Joi from 'joi';
import type { Context as KoaContext } from 'koa';
import RouteManager, { type CallArgs, Provide, Send, Tap } from 'one-track';
import validate from 'one-track-validate';
import * as v from 'valibot';
import { expectTypeOf } from 'vitest';
import { z } from 'zod';

const router = new RouteManager<CallArgs>();
const Pet = z.object({ name: z.string(), age: z.number().default(0) });

// Each part has its schema's output type, and what has no schema keeps the type it had.
router.POST(
  '/shops/:shop/pets/:id/*rest',
  validate({
    params: { id: z.coerce.number() },
    query: { page: z.coerce.number().default(1), tag: v.optional(v.array(v.string())) },
    headers: { 'X-Count': Joi.number() },
    body: Pet,
  }),
  (params, headers, body, ctx) => {
    expectTypeOf(params).toEqualTypeOf<{ shop: string; id: number; rest: string[] }>();
    expectTypeOf(headers['x-count']).toEqualTypeOf<number>();
    expectTypeOf(headers.host).toEqualTypeOf<string | string[] | undefined>();
    expectTypeOf(body).toEqualTypeOf<{ name: string; age: number }>();
    expectTypeOf(ctx.query).toEqualTypeOf<{ page: number; tag?: string[] | undefined }>();
    expectTypeOf(ctx.path).toEqualTypeOf<string>();
  },
);
router.GET('named', '/:id', validate({ body: Pet }), (params, _headers, _body, ctx) => {
  expectTypeOf(params).toEqualTypeOf<{ id: string }>();
  expectTypeOf(ctx.query.page).toEqualTypeOf<string | string[] | undefined>();
});
router.GET('/:a/:b', validate({ params: v.object({ a: v.boolean() }) }), (params) =>
  expectTypeOf(params).toEqualTypeOf<{ a: boolean; b: string }>(),
);
router.GET('/:id', validate({ 200: Pet }), (params, _headers, body) => {
  expectTypeOf(params).toEqualTypeOf<{ id: string }>();
  expectTypeOf(body).toBeUnknown();
});

// Types flow through a guard, a second validate and Send.
router.PUT(
  '/:id',
  Tap(() => {}),
  validate({ params: { id: z.coerce.number() } }),
  validate({ body: Pet }),
  Tap((params) => expectTypeOf(params).toEqualTypeOf<{ id: number }>()),
  (params, _headers, body) => [params.id, body.name],
  Send((id: number, name: string) => [name, id]).to((name, id) => [name, id]),
  (name, id) => expectTypeOf([name, id] as const).toEqualTypeOf<readonly [string, number]>(),
);
router.GET(
  '/:id',
  validate({ params: { id: z.coerce.number() } }),
  // @ts-expect-error the id is a number by now
  (params: { id: string }) => params.id,
);
// @ts-expect-error the schema has no such field
router.GET('/', validate({ query: { page: z.string() } }), (_p, _h, _b, ctx) => ctx.query.pgae);

// A part that may have failed is not typed as if it had passed.
router.POST(
  '/',
  validate({ query: { name: z.string() }, body: Pet, config: { alternate: ['body', 'query'] } }),
  (_params, _headers, body, ctx) => {
    expectTypeOf(body).toEqualTypeOf<{ name: string; age: number } | undefined>();
    expectTypeOf(ctx.query.name).toEqualTypeOf<string | undefined>();
  },
);
router.POST(
  '/:id',
  validate({ params: { id: z.coerce.number() }, body: Pet, config: { nextOnError: true } }),
  (params, _headers, body) => {
    expectTypeOf(params.id).toEqualTypeOf<string | number>();
    expectTypeOf(body).toBeUnknown();
  },
);
router.POST('/', validate({ body: Pet, config: { httpErrorCode: 422 } }), (_p, _h, body) =>
  expectTypeOf(body).toEqualTypeOf<{ name: string; age: number }>(),
);

// Koa's context keeps its own members.
new RouteManager<CallArgs<KoaContext>>().GET(
  '/',
  validate({ query: { page: z.coerce.number() } }),
  (_params, _headers, _body, ctx) => {
    expectTypeOf(ctx.query.page).toEqualTypeOf<number>();
    expectTypeOf(ctx.status).toEqualTypeOf<number>();
  },
);

// An untyped router, and a step made ahead of its route.
const paged = validate({ params: { id: z.coerce.number() }, query: { page: z.coerce.number() } });
new RouteManager()
  .use(validate({ headers: { authorization: z.string() } }))
  .GET('/:id', validate({ body: Pet }), (params, headers, body, ctx) => {
    expectTypeOf(params).toEqualTypeOf<{ id: string }>();
    expectTypeOf(body.name).toEqualTypeOf<string>();
    return [headers.anything, ctx.anything];
  })
  .GET('/:shop/:id', paged, (params, _headers, _body, ctx) => {
    expectTypeOf(params.id).toEqualTypeOf<number>();
    expectTypeOf(ctx.query.page).toEqualTypeOf<number>();
    return [params.shop, ctx.state.user];
  });
router.use(paged).GET('/:id', paged, (params) => expectTypeOf(params.id).toEqualTypeOf<number>());

// @ts-expect-error a field needs a schema
validate({ body: { name: 'string' } });
// @ts-expect-error there is no such part
validate({ bodyy: Pet });
// @ts-expect-error nor beside a right one
validate({ body: Pet, qeury: Pet });
// @ts-expect-error there is no such part to deny keys in
validate({ body: Pet, config: { denyUnknown: ['cookies'] } });

// A step in a constant keeps the types of the route that it is put in.
const withPet = validate({ body: Pet });
router.PUT('/:shop/:id', paged, withPet, (params, headers, body, ctx) => {
  expectTypeOf(params).toEqualTypeOf<{ shop: string; id: number }>();
  expectTypeOf(headers).toEqualTypeOf<CallArgs[0]>();
  expectTypeOf(body).toEqualTypeOf<{ name: string; age: number }>();
  expectTypeOf(ctx.query).toEqualTypeOf<{ page: number }>();
});
router.POST(
  '/',
  withPet,
  Send(
    // @ts-expect-error the body has no such field
    (_params, _headers, body) => [body.nmae],
    String,
  ),
);

// Guards and validation combine in either order.
const signedIn = Provide(() => ({ user: 'ann' }));
router.GET('/:id', paged, signedIn, withPet, ({ id }, _headers, body, { query, state }) =>
  expectTypeOf([id, body.name, query.page, state.user] as const).toEqualTypeOf<
    readonly [number, string, number, string]
  >(),
);
router.POST(
  '/',
  signedIn,
  validate({ body: Pet, config: { nextOnError: true } }),
  (_params, _headers, _body, { state }) => state.routeValidationError?.code ?? state.user,
);
