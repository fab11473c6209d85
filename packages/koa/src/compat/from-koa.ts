import type { Middleware } from 'koa';
import { Around, type Next, Reply, RouteError, type TapStep } from 'one-track';
import { isStream } from 'one-track/internal';
import { exchangeOf, hasNoResponse, hasStatus, isBypassed, type KoaContext } from './context.js';
import { draftOf, dropDraft, remember, setDraft, settleDraft } from './draft.js';
import { toKoaError } from './failure.js';
import { changeFor } from './result.js';
import { abortOnFailure, writeAnswer } from './write.js';

// biome-ignore lint/suspicious/noExplicitAny: middleware comes typed for contexts of its own
type Untyped = any;

type ParamHandler = (value: string, ctx: Untyped, next: () => Promise<Untyped>) => unknown;

/**
 * Turns a Koa `(ctx, next)` middleware or controller into a step, for any place in a pipeline.
 *
 * @example
 * ```js
 * import { once } from 'node:events';
 * import Koa from 'koa';
 * import RouteManager from 'one-track';
 * import RouteMiddleware, { fromKoa } from 'one-track-koa';
 *
 * const noStore = fromKoa(async (ctx, next) => {
 *   await next();
 *   ctx.set('cache-control', 'no-store');
 * });
 * const router = new RouteManager().GET('/time', noStore, () => ({ now: Date.now() }));
 * const server = new Koa().use(RouteMiddleware(router)).listen(0, '127.0.0.1');
 * await once(server, 'listening');
 *
 * const response = await fetch(`http://127.0.0.1:${server.address().port}/time`);
 * response.headers.get('cache-control'); // => 'no-store'
 * ```
 */
export function fromKoa<In extends unknown[] = Untyped[]>(
  middleware: Middleware<Untyped, Untyped>,
): TapStep<In>;
/** The same for a koa-router `param` handler, to be given to `router.param`. */
export function fromKoa(handler: ParamHandler): TapStep;
export function fromKoa(middleware: (...args: Untyped[]) => unknown): unknown {
  if (typeof middleware !== 'function')
    throw new TypeError('fromKoa() takes a (ctx, next) function');
  if (/GeneratorFunction/.test(Object.prototype.toString.call(middleware))) {
    throw new TypeError(
      'fromKoa() was given a generator function, which would never run. ' +
        'Write it as async (ctx, next), or wrap it with koa-convert',
    );
  }
  // `wrap: fromKoa` meets steps such as `validate` too, which would not survive being given `ctx`.
  if (Symbol.for('one-track.stages') in middleware) return middleware;
  const step = Around((next, ...args) => runMiddleware(middleware, next, args));
  const forParam = (name: string): unknown =>
    Around((next, ...args) => {
      const params = next.initial[0] as Record<string, unknown>;
      if (!Object.hasOwn(params, name)) return next();
      return runMiddleware((ctx, proceed) => middleware(params[name], ctx, proceed), next, args);
    });
  return Object.assign(step, { [Symbol.for('one-track.param')]: forParam });
}

async function runMiddleware(
  middleware: Middleware,
  next: Next,
  args: unknown[],
): Promise<unknown> {
  const ctx = next.initial[3] as KoaContext;
  if (!ctx?.response)
    throw new TypeError('A fromKoa() step can only run for a request that came through Koa');
  // While the arguments are still the request's own, they and `ctx` are two views of one request.
  const hasRequestArgs = args[3] === ctx;
  ctx.params = hasRequestArgs ? args[0] : next.initial[0];
  if (hasRequestArgs) ctx.request.body = args[2];

  // A step that retries comes by again, with the last try still on `ctx`.
  const earlier = draftOf(ctx);
  const followsPipeline = typeof earlier === 'object' && earlier.pipeline !== next.initial;
  if (!followsPipeline) dropDraft(ctx);
  const undo = remember(ctx);
  let called = false;
  let rest: { result: unknown; body: unknown; status: number } | undefined;
  let failure: { thrown: unknown; error: Error } | undefined;

  async function runRest(): Promise<void> {
    if (called) throw new Error('next() called multiple times');
    called = true;
    const hadBody = ctx.body !== undefined;
    try {
      const returned = await (hasRequestArgs
        ? next(ctx.params, args[1], ctx.request.body, ...args.slice(3))
        : next());
      // An empty rest of the pipeline gives back the running value, which is not a response of its own.
      const isEcho =
        returned === args[0] || (Array.isArray(returned) && haveSameItems(returned, args));
      const result =
        isEcho && (hadBody || (hasRequestArgs && Array.isArray(returned))) ? undefined : returned;
      if (!followsPipeline) await writeDraft(ctx, result, next.initial);
      rest = { result, body: ctx.body, status: ctx.status };
    } catch (thrown) {
      dropDraft(ctx);
      failure = { thrown, error: toKoaError(thrown) };
      throw failure.error;
    }
  }

  try {
    await middleware(ctx, runRest);
  } catch (error) {
    throw failure && error === failure.error ? failure.thrown : error;
  }
  const untouched =
    rest?.result !== undefined && rest.body === ctx.body && rest.status === ctx.status;
  const result = untouched ? rest?.result : readResult(ctx);
  // As in Koa, middleware that sets nothing and reaches no handler leaves the request unhandled.
  const reachedHandler = called && !(hasRequestArgs && 'endsRoute' in next && next.endsRoute);
  const isUnanswered = result === undefined && !reachedHandler && !followsPipeline;
  if (isUnanswered && middleware.length > 1 && hasNoResponse(ctx)) throw new RouteError(404);
  const draft = draftOf(ctx);
  if (typeof draft === 'object') draft.result = result;
  else if (!draft && result !== undefined)
    setDraft(ctx, { result, status: ctx.status, byHand: true, pipeline: next.initial, undo });
  return result;
}

async function writeDraft(ctx: KoaContext, result: unknown, pipeline: unknown): Promise<void> {
  if (draftOf(ctx) === 'closed' || settleDraft(ctx, result)) return;
  const answer = changeFor(ctx, result);
  if (!answer) abortOnFailure(ctx, ctx.body);
  // A stream must show that it does not fail at once.
  else if (isStream(answer.payload)) await exchangeOf(ctx)?.startStream(answer);
  if (!answer || draftOf(ctx) === 'closed') return;
  const restore = remember(ctx);
  const undo = (): void => restore(answer.headers);
  writeAnswer(ctx, answer);
  setDraft(ctx, { result, status: ctx.status, byHand: false, pipeline, undo });
}

function haveSameItems(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((item, index) => item === b[index]);
}

/** What middleware put on `ctx`, as a result that an enclosing step can check or cache. */
function readResult(ctx: KoaContext): unknown {
  if (!hasStatus(ctx) || isBypassed(ctx) || ctx.headerSent) return undefined;
  const { body, status, response } = ctx;
  const isData =
    typeof body === 'object' && body !== null && !Buffer.isBuffer(body) && !isStream(body);
  if (isData && status === 200 && ctx.type === 'application/json') return body;
  const kept = ['content-type', 'content-encoding', 'location'].filter((name) =>
    ctx.res.hasHeader(name),
  );
  const headers = Object.fromEntries(kept.map((name) => [name, response.get(name)]));
  return new Reply(body ?? undefined, { status, headers });
}
