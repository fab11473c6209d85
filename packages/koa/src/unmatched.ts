import type { Next } from 'koa';
import { type AnyRouteManager, RouteError } from 'one-track';
import { adoptErrors, allowHeader, explainUnmatched, unmatchedAnswer } from 'one-track/internal';
import { hasNoResponse, type KoaContext } from './context.js';
import { emitError, writeFailure } from './failure.js';
import { writeNotFoundLast } from './not-found.js';
import type { RouteMiddlewareOptions } from './options.js';
import { writeAnswer } from './write.js';

/** A router that had no route for the request. */
interface Attempt {
  router: AnyRouteManager;
  options: RouteMiddlewareOptions;
  /** As this router saw them; a mount changes the path. */
  method: string;
  path: string;
}

const attemptsOf = new WeakMap<KoaContext, Attempt[]>();

// From the router that knows most about the request to the one that knows least.
const PREFERENCE = [204, 405, 404, 501];

/**
 * Runs the downstream middleware, and responds if none of it did. With several routers in an app
 * the first responds for all, or the last one's 404 would hide an earlier one's 405.
 */
export async function passOn(
  ctx: KoaContext,
  next: Next,
  router: AnyRouteManager,
  options: RouteMiddlewareOptions,
): Promise<void> {
  const attempts = attemptsOf.get(ctx) ?? [];
  const isFirst = attempts.push({ router, options, method: ctx.method, path: ctx.path }) === 1;
  attemptsOf.set(ctx, attempts);
  await next();
  // A later router's empty response is a 204 that Koa does not count as set.
  if (isFirst && hasNoResponse(ctx) && ctx.status === 404) respondUnmatched(ctx, attempts);
}

function respondUnmatched(ctx: KoaContext, attempts: readonly Attempt[]): void {
  const outcomes = attempts.map((attempt) => ({
    ...attempt,
    ...explainUnmatched(attempt.router, attempt.method, attempt.path),
  }));
  const allowed = [...new Set(outcomes.flatMap((outcome) => outcome.allowed))];
  const { router, options, status } = outcomes.reduce((best, other) =>
    PREFERENCE.indexOf(other.status) < PREFERENCE.indexOf(best.status) ? other : best,
  );
  const headers = allowHeader(allowed);
  if (headers.allow) ctx.set('allow', headers.allow);
  adoptErrors(ctx, router);
  const custom =
    status === 405 ? options.methodNotAllowed : status === 501 ? options.notImplemented : undefined;
  if (custom) {
    writeFailure(ctx, custom(), options);
  } else if (options.throw && status !== 204) {
    const error = new RouteError(status, undefined, { headers });
    writeFailure(ctx, Object.assign(error, { expose: true }), options);
  } else {
    const answer = unmatchedAnswer(router, { status, allowed }, ctx, { onError: emitError });
    const mayBeFile = answer.status === 404 && (ctx.method === 'GET' || ctx.method === 'HEAD');
    if (mayBeFile) writeNotFoundLast(ctx, answer);
    else writeAnswer(ctx, answer);
  }
}
