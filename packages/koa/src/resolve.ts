import type { Middleware } from 'koa';
import type { AnyRouteManager, Match } from 'one-track';
import { basePathOf, checkRouter } from 'one-track/internal';
import type { KoaContext } from './context.js';
import { extendContext } from './transport.js';

/** A middleware that only sets `ctx.route` and `ctx.params`, for later middleware to read. */
export function resolve(router: AnyRouteManager): Middleware {
  checkRouter('resolve', router);
  return (ctx, next) => {
    try {
      // Of several routers, the first that matches is the one that will respond.
      if (!ctx.route) setRoute(ctx, router);
    } catch {
      // A path that cannot be read has no route. RouteMiddleware gives it its 400 or 414.
    }
    return next();
  };
}

/** Looks the request up, and notes the route on `ctx`. */
export function setRoute(ctx: KoaContext, router: AnyRouteManager): Match | undefined {
  const match = router.match(ctx.request.method, ctx.request.path);
  // What was resolved for another router stays, because a guard may depend on it.
  if (!match) return undefined;
  extendContext(ctx);
  ctx.route = match.route;
  ctx.params = match.params;
  if (ctx.mountPath) ctx.basePath = mountedUnder(ctx);
  return match;
}

/** What koa-mount cut off. Its `mountPath` holds only the innermost part, and outlives the mount. */
function mountedUnder({ originalUrl, path, mountPath }: KoaContext): string {
  const base = basePathOf(originalUrl, path);
  return base.endsWith(mountPath.replace(/\/$/, '')) ? base : '';
}
