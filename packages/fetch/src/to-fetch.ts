import type { Answer, AnyRouteManager } from 'one-track';
import { HttpExchange, RequestContext, toWebResponse, webSettings } from 'one-track/internal';
import type { FetchContext, FetchOptions } from './options.js';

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
  const server = webSettings<FetchRequestContext>('toFetch', router, options);
  return async (request, env, executionCtx) => {
    const ctx = new FetchRequestContext(request, env, executionCtx);
    const exchange = new HttpExchange(server, ctx, headersOf(request), request);
    const outcome = exchange.serve() as Answer | Promise<Answer>;
    return toWebResponse(outcome instanceof Promise ? await outcome : outcome, exchange);
  };
}

/** The `ctx` of a request that came through `toFetch`. */
class FetchRequestContext extends RequestContext implements FetchContext {
  declare request: Request;
  declare rawBody: Uint8Array | undefined;
  declare env: FetchContext['env'];
  declare executionCtx: FetchContext['executionCtx'];

  constructor(request: Request, env: unknown, executionCtx: unknown) {
    super(request.method.toUpperCase(), targetOf(request.url));
    this.transport = 'http';
    this.request = request;
    this.rawBody = undefined;
    this.env = env;
    this.executionCtx = executionCtx;
  }
}

/** A request's headers as an object. */
function headersOf(request: Request): Record<string, string> {
  const headers: Record<string, string> = {};
  request.headers.forEach((value, name) => {
    headers[name] = value;
  });
  return headers;
}

/** The path and query. A Request's URL is already normalised, so it need not be parsed again. */
function targetOf(url: string): string {
  const start = url.startsWith('http') ? url.indexOf('/', 8) : -1;
  if (start > 0 && !url.includes('#')) return url.slice(start);
  const { pathname, search } = new URL(url);
  return pathname + search;
}
