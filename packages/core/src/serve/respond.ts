import { RouteError } from '../base/route-error.js';
import type { AnyRouteManager } from '../router/route-manager.js';
import type { CallArgs, Context, TransportName } from '../router/types/route.js';
import { RequestContext } from './context.js';
import { type Caller, Exchange } from './exchange.js';
import { handleRequest } from './handle.js';
import type { Answer } from './response/answer.js';
import { type AnswerOptions, errorAnswer } from './response/error-answer.js';
import { missAnswer } from './response/miss-answer.js';

/**
 * On a request, in place of `signal`: an object whose `signal` is only read if a handler asks for it.
 * Add it with `Object.assign`. After a spread, each request would get a shape of its own, which is slow.
 */
export const CALLER: unique symbol = Symbol.for('one-track.caller');

/** A request as an adapter has read it. Any further field, such as a `signal`, is put on `ctx`. */
export interface Call {
  method: string;
  /** With its `?query`, if it has one. */
  path: string;
  headers?: CallArgs[0] | undefined;
  body?: unknown;
  /** What `Only` reads: `'http'`, `'cli'`, `'nats'`, `'job'` or `'mcp'`. */
  transport?: unknown;
  [extra: string]: unknown;
}

/**
 * Runs a request from any transport, and gives the response to send. It never rejects.
 *
 * @example
 * ```js
 * import RouteManager, { respond } from 'one-track';
 *
 * const router = new RouteManager().GET('/users/:id', ({ id }) => ({ id }));
 *
 * const { status, body } = await respond(router, { method: 'GET', path: '/users/7' });
 * [status, body]; // => [200, { id: '7' }]
 * ```
 */
export async function respond(
  router: AnyRouteManager,
  call: Call,
  options?: AnswerOptions,
): Promise<Answer> {
  const server = { router, onError: options?.onError };
  let ctx: RequestContext | undefined;
  try {
    if (typeof call.method !== 'string' || typeof call.path !== 'string') {
      throw new RouteError(400, 'A request needs a method and a path, both strings');
    }
    ctx = new RequestContext(call.method.toUpperCase(), call.path);
    copyExtraFields(call, ctx);
    const transport = call.transport as TransportName | undefined;
    const caller = (call as { [CALLER]?: Caller })[CALLER] ?? (call as Caller);
    const headers = lowerCaseNames(call.headers);
    const exchange = new Exchange<Context>(server, ctx, headers, transport, caller);
    exchange.begin();
    return handleRequest(exchange, call.body) ?? exchange.finish(missAnswer(router, ctx, server));
  } catch (error) {
    return errorAnswer(error, ctx ?? new RequestContext('', ''), server);
  }
}

function copyExtraFields(call: Call, ctx: Context): void {
  // A loop, because a rest pattern costs more than the lookup.
  for (const name of Object.keys(call)) {
    const isExtra = name !== 'method' && name !== 'path' && name !== 'headers' && name !== 'body';
    if (isExtra && name !== 'signal') (ctx as unknown as Call)[name] = call[name];
  }
}

function lowerCaseNames(headers: Call['headers']): CallArgs[0] {
  const copy = { ...headers };
  if (Object.keys(copy).every((name) => name === name.toLowerCase())) return copy;
  return Object.fromEntries(
    Object.entries(copy).map(([name, value]) => [name.toLowerCase(), value]),
  );
}
