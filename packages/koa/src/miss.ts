import type { Next } from 'koa';
import { type Answer, type AnyRouteManager, missAnswer, RouteError } from 'one-track';
import { hasStatus, isBypassed, type KoaContext } from './context.js';
import { writeFailure } from './failure.js';
import type { RouteMiddlewareOptions } from './options.js';
import { writeAnswer } from './write.js';

interface Miss {
  router: AnyRouteManager;
  options: RouteMiddlewareOptions;
  /** As this router saw them; a mount changes the path. */
  method: string;
  path: string;
}

const missesOf = new WeakMap<KoaContext, Miss[]>();

// From the router that knows most about the request to the one that knows least.
const PREFERENCE = [204, 405, 404, 501];

/**
 * Runs the downstream middleware, and answers the miss if none of it did. With several routers in
 * an app the first answers for all, or the last one's 404 would hide an earlier one's 405.
 */
export async function passOn(
  ctx: KoaContext,
  next: Next,
  router: AnyRouteManager,
  options: RouteMiddlewareOptions,
): Promise<void> {
  const misses = missesOf.get(ctx) ?? [];
  const isFirst = misses.push({ router, options, method: ctx.method, path: ctx.path }) === 1;
  missesOf.set(ctx, misses);
  await next();
  // A later router's empty answer is a 204 that Koa does not count as set.
  if (isFirst && !hasStatus(ctx) && !isBypassed(ctx) && ctx.status === 404)
    answerMisses(ctx, misses);
}

function answerMisses(ctx: KoaContext, misses: readonly Miss[]): void {
  const outcomes = misses.map((miss) => ({
    answer: missAnswer(miss.router, miss),
    options: miss.options,
  }));
  const allowed = new Set(
    outcomes.flatMap(({ answer }) => String(answer.headers.allow ?? '').split(', ')),
  );
  allowed.delete('');
  outcomes.sort(
    (a, b) => PREFERENCE.indexOf(a.answer.status) - PREFERENCE.indexOf(b.answer.status),
  );
  const { answer, options } = outcomes[0] as { answer: Answer; options: RouteMiddlewareOptions };
  const { status } = answer;
  const headers = allowed.size ? { allow: [...allowed].join(', ') } : {};
  if (headers.allow) ctx.set('allow', headers.allow);
  const custom =
    status === 405 ? options.methodNotAllowed : status === 501 ? options.notImplemented : undefined;
  if (custom) {
    writeFailure(ctx, custom(), options);
  } else if (options.throw && status !== 204) {
    writeFailure(
      ctx,
      Object.assign(new RouteError(status, undefined, { headers }), { expose: true }),
      options,
    );
  } else {
    Object.assign(answer.headers, headers);
    writeAnswer(ctx, answer);
  }
}
