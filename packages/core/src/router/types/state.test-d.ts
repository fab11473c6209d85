import type { Context as KoaContext } from 'koa';
import RouteManager, {
  type CallArgs,
  type Context,
  Provide,
  Reply,
  RouteError,
  Send,
  Tap,
} from 'one-track';
import { expectTypeOf } from 'vitest';

interface User {
  id: number;
  isAdmin: boolean;
}
declare function userOf(authorization: string | undefined): Promise<User>;
declare function profileOf(user: User): string;

const signedIn = Provide(
  async (params, headers, body, ctx) => {
    expectTypeOf(params.anything).toBeAny();
    expectTypeOf(body).toBeUnknown();
    expectTypeOf(ctx).toExtend<Context>();
    return { user: await userOf(headers.authorization) };
  },
  { security: { bearer: { type: 'http', scheme: 'bearer' } } },
);
const admin = Provide((_params, _headers, _body, { state }: { state: { user: User } }) => {
  if (state.user.id === 0) return new Reply(undefined, { status: 302 });
  return state.user.isAdmin ? { level: 1 } : new RouteError(403);
});
const router = new RouteManager<CallArgs>();

// The state is typed for the later steps, and the other arguments keep their types.
router.GET('/:id', signedIn, admin, (params, _headers, body, ctx) => {
  expectTypeOf(params).toEqualTypeOf<{ id: string }>();
  expectTypeOf(body).toBeUnknown();
  expectTypeOf(ctx.state).toEqualTypeOf<{ user: User; level: number }>();
  expectTypeOf(ctx).toExtend<Context>();
});
router.GET(
  '/:id',
  signedIn,
  Provide(({ id }, _headers, _body, { state }) => ({ user: `${state.user.id} ${id.length}` })),
  (_params, _headers, _body, { state }) => expectTypeOf(state).toEqualTypeOf<{ user: string }>(),
);
const sessions = { current: () => ({ session: 'abc' }) };
router.GET('/', Provide([sessions, 'current']), (_params, _headers, _body, { state }) =>
  expectTypeOf(state).toEqualTypeOf<{ session: string }>(),
);

// After use(), it is typed for the routes, steps and scopes that are chained on.
new RouteManager<CallArgs>()
  .use(signedIn)
  .GET('/', (_params, _headers, _body, { state }) =>
    expectTypeOf(state).toEqualTypeOf<{ user: User }>(),
  )
  .use(Tap((_params, _headers, _body, { state }) => expectTypeOf(state.user).toEqualTypeOf<User>()))
  .use(Provide((_params, _headers, _body, { state }) => ({ name: profileOf(state.user) })))
  .scope('/inner', (inner) =>
    inner.on('event', '/', admin, (_params, _headers, _body, { state }) =>
      expectTypeOf(state).toEqualTypeOf<{ user: User; name: string; level: number }>(),
    ),
  );
router.use(signedIn, admin).GET('/', (_params, _headers, _body, { state }) => state.level + 1);
router.use('/admin', signedIn, admin, new RouteManager());

// Koa's context keeps its members, and an untyped router stays untyped but for the state.
new RouteManager<CallArgs<KoaContext>>().use(signedIn).GET('/', (_params, _headers, _body, ctx) => {
  expectTypeOf(ctx.state).toEqualTypeOf<{ user: User }>();
  expectTypeOf(ctx).toExtend<KoaContext>();
});
new RouteManager().use(signedIn).GET('/', (_params, headers, body, ctx) => {
  expectTypeOf(ctx.state.user).toEqualTypeOf<User>();
  return [headers.anything, body.anything, ctx.anything];
});

// Each mistake is an error where it was made.
// @ts-expect-error no step provides that
router.GET('/', signedIn, (_params, _headers, _body, { state }) => state.usr);
// @ts-expect-error the guard was forgotten
router.GET('/', (_params, _headers, _body, { state }) => state.user.id);
router.GET(
  '/',
  Send(
    (_params, _headers, _body, { state }) => [state.user],
    // @ts-expect-error the guard was forgotten
    profileOf,
  ),
);
router.GET(
  '/',
  // @ts-expect-error this guard needs the user
  admin,
  () => 'ok',
);
// @ts-expect-error the same with use
router.use(admin);
// @ts-expect-error a guard under a path does not cover the other routes
router.use('/admin', signedIn).GET('/', (_params, _headers, _body, { state }) => state.user.id);
// @ts-expect-error the result must be an object
Provide(() => true);
// @ts-expect-error on every way through
Provide(async (_params, headers) => (headers.authorization ? { user: 1 } : undefined));
// @ts-expect-error an HTTP scheme needs its name
Provide(() => ({}), { security: { bearer: { type: 'http' } } });
