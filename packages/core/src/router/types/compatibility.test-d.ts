// A router's type lists its routes. None of that may stop these programs from compiling.
import RouteManager, {
  type AnyRouteManager,
  type AnyStep,
  Around,
  type AroundStep,
  type CallArgs,
  type Context,
  type Next,
  Reply,
  type RouteManagerOptions,
  type RouteMeta,
  Send,
  Tap,
} from 'one-track';
import validate from 'one-track-validate';
import { expectTypeOf } from 'vitest';
import { z } from 'zod';

const ok = () => 'ok';
const a = new RouteManager<CallArgs>().GET('/a', ok).prefix('/one');
const b = new RouteManager<CallArgs>()
  .GET('/a', () => 1)
  .use('/a', a)
  .prefix('/two');
declare const anyPath: string;

// Reassigned routers.
let router = new RouteManager<CallArgs>().GET('/a', ok).GET(anyPath, ok).use('/b', b).prefix('/x');
router = b;
router = new RouteManager<CallArgs>();
for (const name of ['x', 'y']) router = router.POST(`/${name}`, ok).use(`/${name}`, a);
let clone = new RouteManager(a, { prefix: '/v1' });
clone = new RouteManager(b, a);
clone = new RouteManager();
const annotated: RouteManager<CallArgs>[] = [a, b, router];
const untyped: RouteManager[] = [a, b, clone, ...annotated];
declare const options: RouteManagerOptions | undefined;
new RouteManager(...untyped, options).use(...untyped).use('/all', ...untyped);

// Unions of routers.
for (const each of [a, b]) {
  each.GET('/health/:id', (params) => params.id).use(ok.length ? a : b);
  each.use(Tap((_params, headers) => headers.host)).use('/x', (_params, headers) => [headers.host]);
  each.prefix('/v2').param('id', Number).on('event', '/', ok);
  each.scope('/inner', (inner) => inner.GET('/', ok));
}

// Subclasses.
class Service extends RouteManager<CallArgs> {
  readonly #name = 'service';

  constructor(...bases: AnyRouteManager[]) {
    super(...bases, { prefix: '/service' });
    this.use(Tap((_params, headers) => headers.host)).GET('/:id', ({ id }, _headers, _body, ctx) =>
      ctx.path.concat(id, this.#name),
    );
    this.GET('/bound', [this, this.describe]);
  }

  describe(): string {
    return this.#name;
  }

  health(): this {
    return this.GET('/health', ok)
      .scope('/inner', (inner) => inner.GET('/', ok))
      .use('/a', a);
  }

  // biome-ignore lint/suspicious/noExplicitAny: as an override of overloads is written
  override use(...args: any[]): this {
    return super.use(...args);
  }

  override prefix(path: string): this {
    return super.prefix(path.toLowerCase());
  }
}
new Service().GET('/', ok).health().use(a).describe();
class Typed<Args extends unknown[]> extends RouteManager<Args> {
  ping(): this {
    return this.GET('/ping/:id', (params, ...args) => [params.id, args.length]);
  }
}
new Typed<[token: string]>().ping().GET('/', (_params, token) => token.length);

// Generic helpers.
export function withHealth<Router extends AnyRouteManager>(given: Router): Router {
  return given.GET('/health', ok).use(Tap(ok));
}
export function withRoute<Path extends string, Meta extends RouteMeta>(
  path: Path,
  meta: Meta,
  ...steps: AnyStep[]
): RouteManager<CallArgs> {
  return new RouteManager<CallArgs>()
    .GET(path, ...steps)
    .GET(path, ok, meta)
    .use(path, a);
}
export function collection<Schema extends z.ZodType, Row>(schema: Schema, rows: Row[], row: Row) {
  return new RouteManager<CallArgs>()
    .GET('/', validate({ 200: z.array(schema) }), () => rows)
    .GET('/first', validate({ 200: z.object({ id: z.number() }) }), async () => row)
    .POST('/:id', validate({ body: schema, 200: schema }), (params, _headers, body) => ({
      id: params.id,
      body,
    }))
    .GET(
      '/wrapped',
      Around(() => row),
      (anything) => anything,
    );
}
collection(z.string(), ['a'], 'a').GET('/more', ok);
const add = a.GET.bind(a);
add('/bound', ok);
a.GET<'/:id'>('/:id', (params) => params.id).POST('/', ok);
for (const method of ['GET', 'POST'] as const) a[method]('/:id', (params) => params.id);

// The released step types, and what next() resolves to.
export const steps: AroundStep[] = [validate({ body: z.string() }), Around((next) => next())];
export const numbered: AroundStep<[text: string], [n: number]> = Around((next, text) =>
  next(text.length),
);
Around(async (next) => {
  const result = await next();
  expectTypeOf(result).toBeAny();
  const [first] = await next();
  const { field } = await next();
  return { ...(await next()), total: (await next()) + first + field, data: await next() };
});
Around((next) => next().then((result) => result.rows));
export const fakeNext: Next = Object.assign(async () => 1, { initial: [] });
a.GET('/', Send((_params, headers) => [headers.host]).to(String));

// A Reply's status does not narrow a variable, and the state is open until a guard provides some.
let reply = new Reply('ok', { status: 200 });
reply = new Reply('gone', { status: 410 });
expectTypeOf(reply.status).toEqualTypeOf<number>();
a.GET('/', (_params, _headers, _body, ctx) => {
  expectTypeOf(ctx).toExtend<Context>();
  ctx.state.anything = 1;
});

// @ts-expect-error there is no such option
new RouteManager({ prefx: '/v1' });
// @ts-expect-error a base is a router
new RouteManager('/v1');
