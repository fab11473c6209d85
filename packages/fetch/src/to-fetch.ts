import { type AnswerOptions, type AnyRouteManager, errorAnswer, respond } from 'one-track';
import { checkOptions, type FetchOptions } from './options.js';
import { parseBody } from './request/parse-body.js';
import { readBytes } from './request/read-bytes.js';
import { toResponse } from './response/to-response.js';

/** Serves a router's routes as a Fetch API handler. Every failure is an answer, not a rejection. */
export function toFetch(
  router: AnyRouteManager,
  options: FetchOptions = {},
): (request: Request) => Promise<Response> {
  if (typeof router?.match !== 'function') throw new TypeError('toFetch takes a RouteManager');
  const { bodyLimit, ...reporting } = checkOptions(options);

  return async (request) => {
    const { pathname, search } = new URL(request.url);
    const ctx = { method: request.method.toUpperCase(), path: pathname, state: {}, request };
    const onBreak = (cause: unknown): void => {
      if (errorAnswer(cause, ctx, reporting).status >= 500) return;
      // It is too late to tell the caller of a 4xx, so that must be reported too.
      errorAnswer(new Error("An answer's stream failed", { cause }), ctx, reporting);
    };
    try {
      const mayHaveBody = ctx.method !== 'GET' && ctx.method !== 'HEAD';
      // A body that no route will see is not read.
      const isWanted = mayHaveBody && router.match(ctx.method, pathname);
      const rawBody = isWanted ? await readBytes(request, bodyLimit) : undefined;
      const body = rawBody && (await parseBody(rawBody, request.headers));
      const headers = Object.fromEntries(request.headers);
      const call = { ...ctx, path: pathname + search, headers, body, rawBody };
      // `respond` puts the call's further fields on `ctx`, which its type cannot tell.
      return toResponse(await respond(router, call, reporting as AnswerOptions), onBreak);
    } catch (error) {
      return toResponse(errorAnswer(error, ctx, reporting), onBreak);
    }
  };
}
