import RouteManager, {
  Around,
  type CallArgs,
  type Next,
  type ParamsOf,
  Reply,
  Send,
  Tap,
} from 'one-track';
import { expectTypeOf } from 'vitest';

interface User {
  id: number;
  name: string;
}
const users = {
  find: async (id: number): Promise<User> => ({ id, name: 'one' }),
  greet: (user: User) => `hello, ${user.name}`,
  pair: (user: User): [string, number] => [user.name, user.id],
  size: 1,
};
const router = new RouteManager();

// Parameters come from the path literal.
expectTypeOf<ParamsOf<'/a/:id/:name.:ext'>>().toEqualTypeOf<{
  id: string;
  name: string;
  ext: string;
}>();
expectTypeOf<ParamsOf<'/a{/:b{/*c}}/:d'>>().toEqualTypeOf<{
  b?: string;
  c?: string[];
  d: string;
}>();
expectTypeOf<ParamsOf<'/:"pet-id"/a\\:b'>>().toEqualTypeOf<{ 'pet-id': string }>();
router.GET('/user/:id', (params) => expectTypeOf(params).toEqualTypeOf<{ id: string }>());
router.GET('user', '/user/:id', (params) => expectTypeOf(params).toEqualTypeOf<{ id: string }>(), {
  a: 1,
});
router.on(['A', 'B'], '/*rest', (params) =>
  expectTypeOf(params).toEqualTypeOf<{ rest: string[] }>(),
);
// @ts-expect-error the path has no such parameter
router.GET('/user/:id', (params) => params.name);
// @ts-expect-error nor after a name
router.GET('user', '/user/:id', (params) => params.name);

// Eight steps of every kind, after a name and before meta.
router.GET(
  'chain',
  '/user/:id',
  (params) => [Number(params.id), true],
  async (id, flag) => {
    expectTypeOf(id).toEqualTypeOf<number>();
    expectTypeOf(flag).toExtend<boolean>();
    return [id];
  },
  [users, 'find'],
  Tap((user) => expectTypeOf(user).toEqualTypeOf<User>()),
  Send((user: User) => [user]).to([users, 'pair']),
  (name, id) => (id > 0 ? { name } : new Reply('none', { status: 404 })),
  [users, (found) => [[found.name]]],
  (names) => expectTypeOf(names).toEqualTypeOf<string[]>(),
  { summary: 'all kinds' },
);
router.GET(
  '/:id',
  Tap((params) => expectTypeOf(params).toEqualTypeOf<{ id: string }>()),
  (params) => params.id,
);
router.GET('/:id', Send((params) => [params.id]).to([users, 'find']), (user) =>
  expectTypeOf(user).toEqualTypeOf<User>(),
);
router.GET(
  '/:id',
  Send(() => [1, 'a']).to((n, s) => [s, n]),
  (s, n) => expectTypeOf([s, n] as const).toEqualTypeOf<readonly [string, number]>(),
);
router.GET(
  '/:id',
  () => users.find(1),
  Tap([users, 'greet']),
  [users, 'greet'],
  (text) => expectTypeOf(text).toEqualTypeOf<string>(),
);
router.GET(
  '/:id',
  Around((next: Next<[User]>, params) => users.find(Number(params.id)).then(next)),
  (user) => expectTypeOf(user).toEqualTypeOf<User>(),
);
router.GET(
  '/:id',
  () => 1,
  Around((next, n) => next(expectTypeOf(n).toEqualTypeOf<number>())),
  (anything) => anything.goes,
);
expectTypeOf(Send((text: string) => [text.length]).to(users.find)).toEqualTypeOf<
  (text: string) => Promise<User>
>();

// A mismatch is an error at its own step.
router.GET(
  '/:id',
  (params) => [params.id],
  // @ts-expect-error a string is not a number
  (id: number) => id,
);
router.GET(
  'named',
  '/:id',
  (params) => [params.id],
  // @ts-expect-error the method takes a number
  [users, 'find'],
);
router.GET(
  '/:id',
  // @ts-expect-error no such method
  [users, 'lose'],
);
router.GET(
  '/:id',
  // @ts-expect-error not a method
  [users, 'size'],
);
router.GET(
  '/:id',
  () => 1,
  (n) => n,
  Tap(() => 'ignored'),
  (n) => [n, n],
  (a, b) => a + b,
  // @ts-expect-error the sixth step gets a number
  Send((text: string) => [text]).to((text) => text),
);
router.GET(
  '/:id',
  () => 1,
  // @ts-expect-error the guard takes a user
  Tap(users.greet),
);
router.GET(
  '/:id',
  () => [1],
  // @ts-expect-error there is no second argument
  (a: number, b: number) => a + b,
);
// @ts-expect-error the target takes a number
Send((text: string) => [text]).to(users.find);
// @ts-expect-error the same by name
Send((text: string) => [text]).to([users, 'find']);
// @ts-expect-error a use step cannot refuse with false
router.use(() => false);

// Args types what follows params.
const typed = new RouteManager<[token: string]>();
typed.GET('/', (_params, token) => expectTypeOf(token).toEqualTypeOf<string>());
typed.use(Tap((_params, token) => expectTypeOf(token).toEqualTypeOf<string>()));
typed.use('/a', (_params, token) => void expectTypeOf(token).toEqualTypeOf<string>());
typed.param('id', (_id, token) => expectTypeOf(token).toEqualTypeOf<string>());
// @ts-expect-error the token is a string
typed.find('GET', '/', 1);
new RouteManager<CallArgs>().GET('/', (_params, headers, _body, ctx) => [
  headers.host,
  ctx.query.page,
]);

// Parameters from outside a route's own path.
router.scope('/shops/:shop', (shop) =>
  shop.GET('/items/:item', (params) =>
    expectTypeOf(params).toEqualTypeOf<{ shop: string; item: string }>(),
  ),
);
new RouteManager<CallArgs, { user: User }>().GET('/:user', (params) =>
  expectTypeOf(params.user).toEqualTypeOf<User>(),
);

// Plain JavaScript style compiles.
declare const somePath: string;
const clone = new RouteManager(router, typed, { prefix: '/v1' });
clone
  .post(
    '/a',
    (_params, headers, body, ctx) => [headers.x, body.y, ctx.z],
    (x, y, z) => x + y + z,
  )
  .Get(somePath, (params) => params.anything)
  .GET('name', somePath, (params) => params.anything)
  .del(
    '/b',
    Send((_params, headers) => [headers.token]).to((token) => token.length),
  )
  .use(
    Tap((_params, headers) => headers.token),
    Around((next) => next()),
    [users, 'greet'],
  )
  .use('/child', typed)
  .register([{ path: '/c', handler: (params, headers) => [params.c, headers.d] }]);
const guard = Tap((_params, headers) => headers.token);
clone.GET('/:id', guard, (params) => expectTypeOf(params).toEqualTypeOf<{ id: string }>());
clone.url('name', 1, 2, { query: { a: [1] } });

// Lists of steps spread, and meta may be typed by an interface.
const guards = [guard, Tap(() => {})];
clone.GET('/a', ...guards).GET('name', '/b', ...guards, () => 'ok');
interface Access {
  role: string;
}
declare const access: Access;
clone.GET('/c', () => 'ok', access);
