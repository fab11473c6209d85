import type { Next } from 'koa';
import { RouteError } from 'one-track';
import { hasNoResponse, type KoaContext } from './context.js';
import type { KoaExchange } from './exchange.js';
import { writeNotFoundLast } from './not-found.js';

/** The exchanges of the routers that had no route for a request. */
const attemptsOf = new WeakMap<KoaContext, KoaExchange[]>();

// From the router that knows most about the request to the one that knows least.
const PREFERENCE = [204, 405, 404, 501];

/**
 * Runs the downstream middleware, and responds if none of it did. With several routers in an app
 * the first responds for all, or the last one's 404 would hide an earlier one's 405.
 */
export async function passOn(exchange: KoaExchange, next: Next): Promise<void> {
  const { ctx } = exchange;
  const attempts = attemptsOf.get(ctx) ?? [];
  const isFirst = attempts.push(exchange) === 1;
  attemptsOf.set(ctx, attempts);
  await next();
  // A later router's empty response is a 204 that Koa does not count as set.
  if (isFirst && hasNoResponse(ctx) && ctx.status === 404) respondUnmatched(ctx, attempts);
}

function respondUnmatched(ctx: KoaContext, attempts: readonly KoaExchange[]): void {
  const outcomes = attempts.map((exchange) => ({
    exchange,
    ...exchange.explainUnmatched(),
  }));
  const allowed = [...new Set(outcomes.flatMap((outcome) => outcome.allowed))];
  const { exchange, status } = outcomes.reduce((best, other) =>
    PREFERENCE.indexOf(other.status) < PREFERENCE.indexOf(best.status) ? other : best,
  );
  const headers = { allow: allowed.join(', ') || undefined };
  if (headers.allow) ctx.set('allow', headers.allow);
  const { options } = exchange.server;
  const custom =
    status === 405 ? options.methodNotAllowed : status === 501 ? options.notImplemented : undefined;
  if (custom || (options.throw && status !== 204)) {
    const error = custom
      ? custom()
      : Object.assign(new RouteError(status, undefined, { headers }), { expose: true });
    // No route has run, so a 5xx has no headers to take back.
    exchange.upstream = ctx.res.getHeaders();
    exchange.write(exchange.finish(exchange.answerError(error)));
  } else {
    const answer = exchange.answerUnmatched({ status, allowed });
    const mayBeFile = answer.status === 404 && (ctx.method === 'GET' || ctx.method === 'HEAD');
    if (mayBeFile) writeNotFoundLast(ctx, answer);
    else exchange.write(answer);
  }
}
