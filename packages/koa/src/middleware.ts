import type { Middleware } from 'koa';
import type { AnyRouteManager } from 'one-track';
import { checkRouter } from 'one-track/internal';
import type { KoaContext } from './compat/context.js';
import { KoaExchange } from './compat/exchange.js';
import { passOn } from './compat/unmatched.js';
import { koaSettings, type RouteMiddlewareOptions } from './options.js';

/**
 * Serves a router as Koa middleware. A request that matches no route goes on to the next middleware.
 *
 * @example
 * ```js
 * import { once } from 'node:events';
 * import Koa from 'koa';
 * import RouteManager from 'one-track';
 * import RouteMiddleware from 'one-track-koa';
 *
 * const router = new RouteManager().GET('/users/:id', ({ id }) => ({ id }));
 * const server = new Koa().use(RouteMiddleware(router, { readBody: true })).listen(0, '127.0.0.1');
 * await once(server, 'listening');
 *
 * const response = await fetch(`http://127.0.0.1:${server.address().port}/users/7`);
 * await response.json(); // => { id: '7' }
 * ```
 */
export function RouteMiddleware(
  router: AnyRouteManager,
  options: RouteMiddlewareOptions = {},
): Middleware {
  const find = (ctx: KoaContext): Promise<unknown> => {
    const { method, path, headers, body } = ctx.request;
    return router.find(method, path, headers, body, ctx);
  };
  const server = { ...koaSettings(router, options), find };
  return async (ctx: KoaContext, next) => {
    const exchange = new KoaExchange(server, ctx);
    const response = exchange.serve();
    if (response) exchange.write(response instanceof Promise ? await response : response);
    else await passOn(exchange, next);
  };
}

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
