import type { Answer, AnyRouteManager, Context } from 'one-track';
import type { HttpOptions } from 'one-track/internal';
import { HttpExchange, RequestContext, toWebResponse, webSettings } from 'one-track/internal';

// biome-ignore lint/suspicious/noExplicitAny: each platform passes objects of its own
type PlatformValue = any;

/** The `ctx` of a request that came through `toFetch`. */
export interface FetchContext extends Context {
  /** For its `url` and `signal`. Its body has been read. */
  request: Request;
  /** The body's bytes as they arrived, for verifying a signature. */
  rawBody: Uint8Array | undefined;
  /** The handler's second argument: a worker's bindings, or what the server passes there. */
  env?: PlatformValue;
  /** The handler's third argument: on a worker, the object with `waitUntil`. */
  executionCtx?: PlatformValue;
}

/** What is known of a request wherever it fails, also before a route has matched. */
export type FailedContext = Pick<FetchContext, 'method' | 'path' | 'state' | 'request'> &
  Partial<FetchContext>;

/** The options of `toFetch`. */
export interface FetchOptions extends HttpOptions<FailedContext> {}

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
