import type Koa from 'koa';
import type { Kysely, Transaction } from 'kysely';
import RouteManager, { Around, type CallArgs, type Context, Provide, Send, Tap } from 'one-track';
import type { FetchContext } from 'one-track-fetch';
import type { NodeContext } from 'one-track-node';
import validate from 'one-track-validate';
import type pg from 'pg';
import { expectTypeOf } from 'vitest';
import { z } from 'zod';

type Transport = 'http' | 'cli' | 'nats' | 'job' | 'mcp' | undefined;

// Every kind of step can use what the adapters add to `ctx`.
const signedIn = Provide((_params, _headers, _body, ctx) => {
  ctx.append('vary', 'authorization');
  return { user: 'ann' };
});
const router = new RouteManager<CallArgs>()
  .use(Tap((_params, _headers, _body, ctx) => ctx.set('a', 'b')))
  .POST('/hook', (_params, _headers, _body, ctx) => {
    expectTypeOf(ctx.rawBody).toEqualTypeOf<Uint8Array | undefined>();
    expectTypeOf(ctx.transport).toEqualTypeOf<Transport>();
    ctx.onEnd(({ status }) => expectTypeOf(status).toEqualTypeOf<number | undefined>());
  })
  .use(signedIn, (_params, _headers, _body, ctx) => ctx.set({ user: ctx.state.user }))
  .GET(
    '/',
    validate({ query: { page: z.number() } }),
    Around((next, _params, _headers, _body, ctx) => next().finally(() => ctx.set('a', 1))),
  )
  .GET(
    '/sent',
    Send((_params, _headers, _body, ctx) => [ctx.set('a', 'b')], String),
  );
new RouteManager<CallArgs<NodeContext>>().GET('/', (_params, _headers, _body, ctx) => {
  ctx.set('a', ctx.req.url ?? '');
  expectTypeOf(ctx).toExtend<NodeContext>();
  expectTypeOf(ctx.transport).toEqualTypeOf<Transport>();
});
new RouteManager<CallArgs<FetchContext>>()
  .use(signedIn)
  .GET('/', (_params, _headers, _body, ctx) => ctx.set(ctx.state.user, ctx.request.url));

// A context that is built by hand needs none of it.
const byHand: Context = { method: 'GET', path: '/', query: {}, querystring: '', state: {} };
router.find('GET', '/', {}, undefined, byHand);

// An application's own context keeps its types.
interface Mailing extends Context {
  transport: { send(): void };
  rawBody?: string;
}
new RouteManager<CallArgs<Mailing>>().GET('/', (_params, _headers, _body, ctx) => {
  ctx.transport.send();
  ctx.set('a', ctx.rawBody ?? '');
});
declare class Private implements Context {
  private own: 1;
  method: string;
  path: string;
  query: Context['query'];
  querystring: string;
  state: Context['state'];
}
new RouteManager<CallArgs<Private>>().GET('/', (_params, _headers, _body, ctx): Private => ctx);
new RouteManager<CallArgs<Koa.Context>>().GET('/', (_params, _headers, _body, ctx) =>
  expectTypeOf(ctx).toEqualTypeOf<Koa.Context>(),
);
export function generic<Ctx extends Context>(use: (ctx: Ctx) => string) {
  return new RouteManager<CallArgs<Ctx>>()
    .use((_params, _headers, _body, ctx) => void use(ctx))
    .GET('/', (_params, _headers, _body, ctx) => ctx.path + use(ctx));
}
export function forward<Args extends unknown[]>(to: RouteManager<Args>) {
  return new RouteManager<Args>().GET('/', (_params, ...args) => to.find('GET', '/', ...args));
}

// Provide.around needs no annotation, with a transaction by hand or of a query builder.
declare const pool: pg.Pool;
declare const db: Kysely<{ users: { id: number } }>;
const byPg = Provide.around(async (next) => {
  const tx = await pool.connect();
  try {
    await tx.query('begin');
    const result = await next({ tx });
    await tx.query('commit');
    return result;
  } catch (error) {
    await tx.query('rollback');
    throw error;
  } finally {
    tx.release();
  }
});
const byKysely = Provide.around((next) => db.transaction().execute((trx) => next({ trx })));
type Trx = Transaction<{ users: { id: number } }>;

new RouteManager<CallArgs>()
  .use(signedIn, byPg)
  .GET('/:id', byKysely, (params, _headers, _body, { state }) => {
    expectTypeOf(params).toEqualTypeOf<{ id: string }>();
    expectTypeOf(state).toEqualTypeOf<{ user: string; tx: pg.PoolClient; trx: Trx }>();
  })
  .GET(
    '/inline/:id',
    Provide.around((next, { id }, _headers, _body, { state }) =>
      db.transaction().execute((trx) => next({ trx, key: state.user + id })),
    ),
    (_params, _headers, _body, { state }) => expectTypeOf(state.key).toBeString(),
  )
  .use(Provide.around((next) => db.transaction().execute((trx) => next({ trx }))))
  .GET('/', (_params, _headers, _body, { state }) => expectTypeOf(state.trx).toEqualTypeOf<Trx>());
