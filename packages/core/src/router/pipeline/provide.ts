import { checkOptions, type Rule } from '../../base/options.js';
import { isReply, type Reply } from '../../base/reply.js';
import { isRouteError, RouteError } from '../../base/route-error.js';
import { isSecurity, type Security } from '../../base/security.js';
import { statusOf } from '../../base/status.js';
import { describeValue, isRecord, isThenable, naming } from '../../base/values.js';
import { isResponse } from '../../base/web-response.js';
import { servingOf } from '../serving.js';
import type { ProvideNext, ProviderArgs, ProvideStep, Providing, StateOf } from '../types/state.js';
import type { Callable, MethodOf, Untyped } from '../types/steps.js';
import { endsRequest } from './guard.js';
import { compositeStep, toAction, wrapStep } from './prepare.js';
import { type Action, type Rest, Role } from './run.js';

/** The options of `Provide`. */
export interface ProvideOptions {
  /** The credentials that the guard reads. They go into the OpenAPI export, with a 401 response. */
  security?: Security | undefined;
}

type Stateful = { state: object };

const SECURITY: Rule = {
  is: "security schemes by name, such as { bearer: { type: 'http', scheme: 'bearer' } }",
  accepts: isSecurity,
};

/**
 * A guard that passes something to the later steps. The object that `provider` returns is merged
 * into `ctx.state`, with its type. To reject the request, throw.
 *
 * @example
 * ```ts
 * import RouteManager, { type CallArgs, Provide, RouteError, respond } from 'one-track';
 *
 * const signedIn = Provide(
 *   (_params, { authorization }) => {
 *     if (authorization !== 'Bearer secret') throw new RouteError(401);
 *     return { user: { name: 'admin' } };
 *   },
 *   { security: { bearer: { type: 'http', scheme: 'bearer' } } },
 * );
 * const router = new RouteManager<CallArgs>()
 *   .use(signedIn)
 *   .GET('/me', (_params, _headers, _body, { state }) => state.user.name);
 *
 * const headers = { authorization: 'Bearer secret' };
 * (await respond(router, { method: 'GET', path: '/me', headers })).body; // => 'admin'
 * (await respond(router, { method: 'GET', path: '/me' })).status; // => 401
 * ```
 */
export function Provide<
  Value extends object & { then?: never },
  Params = Untyped,
  Headers = Untyped,
  Body = Untyped,
  Ctx = Untyped,
>(
  provider: Callable<ProviderArgs<Params, Headers, Body, Ctx>, Value | PromiseLike<Value>>,
  options?: ProvideOptions,
): ProvideStep<StateOf<Value>, [params: Params, headers: Headers, body: Body, ctx: Ctx]>;
/** The same, with a method of `scope` as the provider. */
export function Provide<Scope, Name extends keyof Scope>(
  provider: readonly [Scope, Name],
  options?: ProvideOptions,
): ProvideStep<
  StateOf<Awaited<ReturnType<MethodOf<Scope, Name>>>>,
  Parameters<MethodOf<Scope, Name>>
>;
export function Provide(provider: unknown, options: ProvideOptions = {}): unknown {
  const provide = naming('Provide()', () => toAction(provider));
  const action: Action = (...args) => {
    const ctx = checkContext(args[3]);
    const result = provide(...args);
    if (!isThenable(result)) return merge(result, ctx);
    return Promise.resolve(result).then((settled) => merge(settled, ctx));
  };
  return describe('Provide()', compositeStep([{ role: Role.Tap, action }]), options);
}

/**
 * Provides state to the later steps and wraps them, as a database transaction does. `next(state)`
 * rejects for every failure: a throw, a returned error, or a response of 400 or more. If that
 * rejection comes back out, the client gets the response that caused it.
 *
 * @example
 * ```ts
 * import RouteManager, { type CallArgs, Provide, Reply, respond } from 'one-track';
 *
 * const saved: string[] = [];
 * const transaction = Provide.around(async (next) => {
 *   const pending: string[] = [];
 *   const result = await next({ pending });
 *   saved.push(...pending);
 *   return result;
 * });
 * const router = new RouteManager<CallArgs>().POST('/orders', transaction, (_params, _headers, _body, { state }) => {
 *   state.pending.push('order');
 *   return new Reply('Sold out', { status: 409 });
 * });
 *
 * (await respond(router, { method: 'POST', path: '/orders' })).status; // => 409
 * saved; // => []
 * ```
 */
Provide.around = function around<
  State extends object,
  Params = Untyped,
  Headers = Untyped,
  Body = Untyped,
  Ctx = Untyped,
>(
  wrapper: Callable<
    [next: ProvideNext, ...args: ProviderArgs<Params, Headers, Body, Ctx>],
    PromiseLike<Providing<State> | Reply>
  >,
  options: ProvideOptions = {},
): ProvideStep<State, [params: Params, headers: Headers, body: Body, ctx: Ctx]> {
  const wrap = naming('Provide.around()', () => toAction(wrapper));
  const step = wrapStep((rest, args) => runWrapped(wrap, rest, args, checkContext(args[3])));
  return describe('Provide.around()', step, options) as Untyped;
};

function describe(owner: string, step: Action, options: ProvideOptions): Action {
  checkOptions(owner, options, { security: SECURITY });
  const { security } = options;
  return security ? Object.assign(step, { description: { security } }) : step;
}

function checkContext(ctx: unknown): Stateful {
  if (isRecord(ctx) && isRecord(ctx.state)) return ctx as Stateful;
  throw new TypeError(
    'Provide() needs the arguments (params, headers, body, ctx), with a ctx.state. Put it before ' +
      'any step that replaces them, and send the request through an adapter or respond()',
  );
}

/** Returns the response that ends the request, if the result is one. */
function merge(result: unknown, ctx: Stateful): unknown {
  if (endsRequest(result)) return result;
  if (servingOf(ctx)?.hasRejected(true)) return undefined;
  // Arrays, Maps, errors without a status and fetched Responses have no fields to provide.
  const kind = Object.prototype.toString.call(result).slice('[object '.length, -1);
  if (kind !== 'Object') {
    const given = isRecord(result) ? `an instance of ${kind}` : describeValue(result);
    throw new TypeError(
      `The function given to Provide() returned ${given}. Return an object to merge into ` +
        'ctx.state, such as { user }, or throw to reject the request',
      { cause: result },
    );
  }
  Object.assign(ctx.state, result);
  return undefined;
}

/** Runs a wrapper around the rest of a pipeline. Unlike an Around's, its `next` rejects for every failure. */
async function runWrapped(
  wrap: Action,
  rest: Rest,
  args: unknown[],
  ctx: Stateful,
): Promise<unknown> {
  let last: Promise<unknown> | undefined;
  let hasSucceeded = false;
  /** The rejections that stand for a response, such as a Reply with a 409. */
  const responses = new Map<unknown, unknown>();

  async function runRest(state: unknown): Promise<unknown> {
    hasSucceeded = false;
    const result = merge(state, ctx) ?? (await rest.run());
    const status = await statusAfterChecks(result, rest);
    hasSucceeded = status < 400;
    if (hasSucceeded) return result;
    const rejection = new RouteError(Math.min(status, 599), undefined, { cause: result });
    responses.set(rejection, result);
    throw rejection;
  }

  function next(state: unknown = {}): Promise<unknown> {
    last = runRest(state);
    return last;
  }

  try {
    const returned = await wrap(next, ...args);
    if (returned !== undefined) return returned;
    // A wrapper that returns nothing must not turn a failure, or a request that it stopped, into a 204.
    if (last || servingOf(rest.initial[3])?.hasRejected(true)) return await last;
    throw new TypeError(
      'The function given to Provide.around() must call next, throw or return a Reply',
    );
  } catch (error) {
    if (responses.has(error)) return responses.get(error);
    // The status of a database's own error says nothing about this request.
    const isForeign =
      hasSucceeded && statusOf(error) !== undefined && !isRouteError(error as object);
    throw isForeign
      ? new Error('Provide.around() failed after the route had run', { cause: error })
      : error;
  }
}

/** The status of a result. Throws if it is an error, or if an enclosing step or the adapter would reject it. */
async function statusAfterChecks(result: unknown, { checks, initial }: Rest): Promise<number> {
  const isResponseLike = isReply(result) || isResponse(result);
  const body = isResponseLike ? result.body : result;
  if (result instanceof Error || (isResponseLike && isRouteError(Object(body)))) throw body;
  for (const check of checks ?? []) await check(result);
  const serving = servingOf(initial[3]);
  // An Around may yet make a body sendable, so then only the status is asked for.
  if (isResponseLike && !(checks && serving)) return result.status;
  return serving?.statusFor(checks ? result : undefined) ?? 200;
}
