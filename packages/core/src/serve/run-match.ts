import type { Endpoint } from '../router/compose/endpoint.js';
import { type AnyRouteManager, RouteManager } from '../router/route-manager.js';
import type { Context, Match } from '../router/types/route.js';

const { find, match: findMatch } = RouteManager.prototype;

/**
 * Runs `router.find` for a request that `router.match` has already looked up. It may return or throw
 * at once. Only a router that overrides one of the two methods pays for a second lookup.
 */
export function runMatch(
  router: AnyRouteManager,
  match: Match,
  headers: unknown,
  body: unknown,
  ctx: Pick<Context, 'method' | 'path'>,
): unknown {
  if (router.find !== find || router.match !== findMatch)
    return router.find(ctx.method, ctx.path, headers, body, ctx);
  return (match.route as Endpoint).run(ctx.path, [match.params, headers, body, ctx]);
}
