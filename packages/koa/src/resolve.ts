import type { Middleware } from 'koa';
import type { AnyRouteManager } from 'one-track';
import { checkRouter } from 'one-track/internal';
import { KoaExchange } from './compat/exchange.js';
import { koaSettings } from './options.js';

/** A middleware that only sets `ctx.route` and `ctx.params`, for later middleware to read. */
export function resolve(router: AnyRouteManager): Middleware {
  checkRouter('resolve', router);
  const server = koaSettings(router, {});
  return (ctx, next) => {
    try {
      // Of several routers, the first that matches is the one that will respond.
      if (!ctx.route) new KoaExchange(server, ctx).lookUp();
    } catch {
      // A path that cannot be read has no route. RouteMiddleware gives it its 400 or 414.
    }
    return next();
  };
}
