import type { Answer, AnyRouteManager } from 'one-track';
import { createHttpServer, parseBody, serveHttp } from 'one-track/internal';
import { FetchRequestContext } from './context.js';
import type { FetchOptions } from './options.js';
import { readBytes } from './request/read-bytes.js';
import { toResponse } from './response/to-response.js';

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
  const server = createHttpServer('toFetch', router, options, readBody);
  return async (request, env, executionCtx) => {
    const ctx = new FetchRequestContext(request, env, executionCtx);
    const outcome = serveHttp(server, ctx, headersOf(request), false);
    return toResponse(
      outcome instanceof Promise ? await outcome : (outcome as Answer),
      ctx,
      server,
    );
  };
}

function headersOf(request: Request): Record<string, string> {
  const headers: Record<string, string> = {};
  request.headers.forEach((value, name) => {
    headers[name] = value;
  });
  return headers;
}

function readBody(
  ctx: FetchRequestContext,
  limit: number,
  given: unknown,
): Promise<unknown> | undefined {
  const headers = given as Record<string, string>;
  if (ctx.method === 'GET' || ctx.method === 'HEAD') return undefined;
  return readBytes(ctx.request, headers, limit).then((bytes) => {
    ctx.rawBody = bytes;
    return bytes && parseBody(bytes, headers['content-type'], headers['content-encoding']);
  });
}
