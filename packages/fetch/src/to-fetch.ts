import type { Answer, AnyRouteManager } from 'one-track';
import {
  BODY_LIMIT,
  CORS,
  Cors,
  checkOptions,
  checkRouter,
  DEFAULT_BODY_LIMIT,
  FUNCTION,
  type HttpServer,
  parseBody,
  serveHttp,
} from 'one-track/internal';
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
  checkRouter('toFetch', router);
  checkOptions('toFetch', options, { bodyLimit: BODY_LIMIT, cors: CORS, onError: FUNCTION });
  const { bodyLimit = DEFAULT_BODY_LIMIT, cors, onError } = options;
  const server: HttpServer<FetchRequestContext> = {
    router,
    onError,
    cors: cors && new Cors(cors),
    readBody: (ctx, headers) => readBody(ctx, headers as Record<string, string>, bodyLimit),
  };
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
  headers: Record<string, string>,
  limit: number,
): Promise<unknown> | undefined {
  if (ctx.method === 'GET' || ctx.method === 'HEAD') return undefined;
  return readBytes(ctx.request, headers, limit).then((bytes) => {
    ctx.rawBody = bytes;
    return bytes && parseBody(bytes, headers['content-type'], headers['content-encoding']);
  });
}
