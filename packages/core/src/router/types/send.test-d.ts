import RouteManager, { Around, type CallArgs, type Next, Reply, Send, Tap } from 'one-track';
import { expectTypeOf } from 'vitest';

interface User {
  id: number;
  name: string;
}
const users = {
  find: async (id: number): Promise<User> => ({ id, name: 'one' }),
  rename: (id: number, name: string): User => ({ id, name }),
  idOf: (params: { id: string }): [number] => [Number(params.id)],
  size: 1,
};
const router = new RouteManager<CallArgs>();

// The translator's parameters come from the route, and the target's result goes to the next step.
router.GET(
  '/:id',
  Send((params, headers, body, ctx) => {
    expectTypeOf(params).toEqualTypeOf<{ id: string }>();
    expectTypeOf(headers).toEqualTypeOf<CallArgs[0]>();
    expectTypeOf(body).toBeUnknown();
    return [Number(params.id), ctx.path];
  }, users.rename),
  (user) => expectTypeOf(user).toEqualTypeOf<User>(),
);
router.GET(
  'named',
  '/:id',
  ({ id }) => Number(id),
  Send(
    async (id) => [id, 'name'],
    (id, name) => expectTypeOf([id, name] as const).toEqualTypeOf<readonly [number, string]>(),
  ),
);
router.GET(
  '/:id',
  Send(({ id }) => (id === 'me' ? new Reply(undefined, { status: 302 }) : Number(id)), users.find),
  (user) => expectTypeOf(user).toEqualTypeOf<User>(),
);

// Both take [scope, fn] and [scope, 'name'].
router.GET('/:id', Send([users, 'idOf'], [users, 'find']), (user) =>
  expectTypeOf(user).toEqualTypeOf<User>(),
);
router.GET(
  '/:id',
  Send([users, (params) => [params.id.length]], [users, (length) => length.toFixed()]),
  (text) => expectTypeOf(text).toEqualTypeOf<string>(),
);

// Outside a route it is a function of what the translator declares.
expectTypeOf(Send((text: string) => [text.length], users.find)).toEqualTypeOf<
  (text: string) => Promise<User>
>();
expectTypeOf(Send([users, 'idOf'], users.find)).toEqualTypeOf<
  (params: { id: string }) => Promise<User>
>();
const untyped = Send((params) => [params.anything], users.find);
router.GET('/', untyped, (user) => expectTypeOf(user).toEqualTypeOf<User>());
new RouteManager().GET(
  '/',
  Send((_params, headers, body) => [headers.id, body.name], users.rename),
);

// Each mistake is an error where it was made.
router.GET(
  '/:id',
  Send(
    // @ts-expect-error the path has no such parameter
    (params) => [params.di],
    users.find,
  ),
);
router.GET(
  '/:id',
  Send(
    (params) => [params.id],
    // @ts-expect-error the target takes a number
    users.find,
  ),
);
router.GET(
  '/:id',
  Send(
    () => [1],
    // @ts-expect-error the target takes two arguments
    [users, 'rename'],
  ),
);
router.GET(
  '/:id',
  Send(
    () => [1],
    // @ts-expect-error that is no method
    [users, 'size'],
  ),
);
router.GET(
  '/:name',
  Send(
    // @ts-expect-error the translator needs the parameter id
    [users, 'idOf'],
    users.find,
  ),
);

// A Tap, or an Around that passes no arguments, keeps the route's types from a constant too.
const guard = Tap((_params, headers) => headers.token);
const direct = Around((next) => next());
const timed = Around(async (next) => {
  try {
    return await next();
  } finally {
    console.timeEnd('route');
  }
});
const cached = Around(async (next, { id }) => (id === 'hit' ? 'cached' : next()));
const declared = Around(async (next: Next<[]>) => {
  const result = await next();
  return result.anything;
});
router.GET('/:id', guard, direct, timed, cached, declared, (params, _headers, body) => {
  expectTypeOf(params).toEqualTypeOf<{ id: string }>();
  expectTypeOf(body).toBeUnknown();
});
router.GET(
  '/:id',
  Around((next, params) => (params.id ? next() : Promise.reject())),
  (params) => expectTypeOf(params).toEqualTypeOf<{ id: string }>(),
);

// Where an Around may pass other arguments, they are untyped.
router.GET(
  '/:id',
  Around(async (next) => {
    const result = await next('transaction');
    return result;
  }),
  Around((next, first) => (first ? next() : next(1))),
  (anything) => expectTypeOf(anything).toBeAny(),
);
