import type { AnswerOptions, AnyRouteManager, Context } from 'one-track';
import {
  BODY_LIMIT,
  checkOptions,
  checkRouter,
  DEFAULT_BODY_LIMIT,
  describeError,
  FUNCTION,
  handleRequest,
  parseBody,
  report,
} from 'one-track/internal';
import type { FetchContext, FetchOptions } from './options.js';
import { readBytes } from './request/read-bytes.js';
import { toResponse } from './response/to-response.js';

/** Serves a router's routes as a Fetch API handler. Every failure is an answer, not a rejection. */
export function toFetch(
  router: AnyRouteManager,
  options: FetchOptions = {},
): (request: Request) => Promise<Response> {
  checkRouter('toFetch', router);
  checkOptions('toFetch', options, { bodyLimit: BODY_LIMIT, onError: FUNCTION });
  const { bodyLimit = DEFAULT_BODY_LIMIT, onError } = options;

  async function readBody(context: Context): Promise<unknown> {
    const ctx = context as FetchContext;
    if (ctx.method === 'GET' || ctx.method === 'HEAD') return undefined;
    const { headers } = ctx.request;
    const bytes = await readBytes(ctx.request, bodyLimit);
    ctx.rawBody = bytes;
    return (
      bytes &&
      parseBody(bytes, headers.get('content-type') ?? '', headers.get('content-encoding') ?? '')
    );
  }

  return async (request) => {
    const { pathname, search } = new URL(request.url);
    const ctx = { method: request.method.toUpperCase(), path: pathname, state: {}, request };
    const headers = Object.fromEntries(request.headers);
    const call = { ...ctx, path: pathname + search, headers, rawBody: undefined };
    const answer = await handleRequest(router, call, { onError } as AnswerOptions, readBody);
    return toResponse(answer, (cause) => {
      // It is too late to tell the caller of a 4xx, so that must be reported too.
      const isServerError = describeError(cause).status >= 500;
      report(
        isServerError ? cause : new Error("An answer's stream failed", { cause }),
        ctx,
        onError,
      );
    });
  };
}
