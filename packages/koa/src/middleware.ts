import type { Middleware } from 'koa';
import type { AnyRouteManager } from 'one-track';
import type { KoaContext } from './context.js';
import { writeFailure } from './failure.js';
import { writeFinalResult } from './finish.js';
import { passOn } from './miss.js';
import { checkArguments, type RouteMiddlewareOptions } from './options.js';
import { setRoute } from './resolve.js';

/** Serves a router's routes from Koa. A request that matches none goes on to the next middleware. */
export function RouteMiddleware(
  router: AnyRouteManager,
  options: RouteMiddlewareOptions = {},
): Middleware {
  checkArguments(router, options);
  return async (ctx: KoaContext, next) => {
    try {
      if (setRoute(ctx, router)) {
        const result = await router.find(ctx.method, ctx.path, ctx.headers, ctx.request.body, ctx);
        return writeFinalResult(ctx, result, options);
      }
    } catch (error) {
      return writeFailure(ctx, error, options);
    }
    await passOn(ctx, next, router, options);
  };
}
