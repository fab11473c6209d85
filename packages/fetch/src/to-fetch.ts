import type { Answer, AnyRouteManager } from 'one-track';
import { HttpExchange, httpSettings, readWebBody, toWebResponse } from 'one-track/internal';
import { FetchRequestContext, headersOf } from './context.js';
import type { FetchOptions } from './options.js';

/**
 * Serves a router as a Fetch API handler, for workers, Bun, Deno and other servers that take one.
 * It never rejects: every failure becomes a response.
 *
 * @example
 * ```js
 * import RouteManager from 'one-track';
 * import toFetch from 'one-track-fetch';
 *
 * const handle = toFetch(new RouteManager().GET('/users/:id', ({ id }) => ({ id })));
 *
 * const response = await handle(new Request('http://localhost/users/7'));
 * await response.json(); // => { id: '7' }
 * ```
 */
export function toFetch(
  router: AnyRouteManager,
  options: FetchOptions = {},
): (request: Request, env?: unknown, executionCtx?: unknown) => Promise<Response> {
  const server = httpSettings<FetchRequestContext>('toFetch', router, options, readWebBody);
  return async (request, env, executionCtx) => {
    const ctx = new FetchRequestContext(request, env, executionCtx);
    const exchange = new HttpExchange(server, ctx, headersOf(request), request);
    const outcome = exchange.serve() as Answer | Promise<Answer>;
    return toWebResponse(outcome instanceof Promise ? await outcome : outcome, exchange);
  };
}
