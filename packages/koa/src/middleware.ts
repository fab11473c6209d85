import type { Middleware } from 'koa';
import type { AnyRouteManager } from 'one-track';
import { adoptErrors, checkRouter, copyHeaders, isThenable, runMatch } from 'one-track/internal';
import { type KoaContext, UPSTREAM_HEADERS } from './context.js';
import { writeFailure } from './failure.js';
import { checkMiddlewareOptions, type RouteMiddlewareOptions } from './options.js';
import { readBody } from './request.js';
import { setRoute } from './resolve.js';
import { writeResult } from './result.js';
import { passOn } from './unmatched.js';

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
  checkRouter('RouteMiddleware', router);
  checkMiddlewareOptions(options);
  return async (ctx: KoaContext, next) => {
    adoptErrors(ctx, router);
    try {
      const match = setRoute(ctx, router);
      if (match) {
        ctx[UPSTREAM_HEADERS] = copyHeaders(ctx.res);
        if (options.readBody) await readBody(ctx, options.bodyLimit);
        const result = runMatch(router, match, ctx.headers, ctx.request.body, ctx);
        const writing = writeResult(ctx, isThenable(result) ? await result : result, options);
        return writing && (await writing);
      }
    } catch (error) {
      return writeFailure(ctx, error, options);
    }
    await passOn(ctx, next, router, options);
  };
}
