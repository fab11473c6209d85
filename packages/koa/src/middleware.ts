import type { Middleware } from 'koa';
import type { AnyRouteManager } from 'one-track';
import { checkOptions, checkRouter, runMatch } from 'one-track/internal';
import type { KoaContext } from './context.js';
import { writeFailure } from './failure.js';
import { passOn } from './miss.js';
import { type RouteMiddlewareOptions, RULES } from './options.js';
import { setRoute } from './resolve.js';
import { writeFinalResult } from './result.js';

/** Serves a router's routes from Koa. A request that matches none goes on to the next middleware. */
export function RouteMiddleware(
  router: AnyRouteManager,
  options: RouteMiddlewareOptions = {},
): Middleware {
  checkRouter('RouteMiddleware', router);
  checkOptions('RouteMiddleware', options, RULES);
  return async (ctx: KoaContext, next) => {
    try {
      const match = setRoute(ctx, router);
      if (match) {
        const result = await runMatch(router, match, ctx.headers, ctx.request.body, ctx);
        return writeFinalResult(ctx, result, options);
      }
    } catch (error) {
      return writeFailure(ctx, error, options);
    }
    await passOn(ctx, next, router, options);
  };
}
