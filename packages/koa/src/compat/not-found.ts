import type { Answer } from 'one-track';
import { isStream } from 'one-track/internal';
import { hasNoResponse, hasStatus, type KoaContext } from './context.js';
import { writeAnswer } from './write.js';

/**
 * Sends a 404 only if no upstream middleware responds either. A fallback such as koa-static with
 * `defer` acts only on a `ctx` without a body, so the body is left out until Koa ends the response.
 */
export function writeNotFoundLast(ctx: KoaContext, answer: Answer): void {
  const { payload, headers } = answer;
  if (isStream(payload)) {
    writeAnswer(ctx, answer);
    return;
  }
  keepStatus(ctx);
  const { res } = ctx;
  const { end } = res;
  res.end = ((...args: Parameters<typeof end>) => {
    res.end = end;
    if (!hasNoResponse(ctx) || res.statusCode !== 404) return end.apply(res, args);
    res.removeHeader('content-length');
    if (payload !== undefined) res.setHeader('content-length', Buffer.byteLength(payload));
    for (const [name, value] of Object.entries(headers)) res.setHeader(name, value);
    return res.end(payload);
  }) as typeof end;
}

/**
 * In Koa, setting a body makes the status 200. That is right for a fallback, which finds no body and
 * sends a file or a page, but not for an envelope or an error page, which count on the 404 staying.
 */
function keepStatus(ctx: KoaContext): void {
  const { response } = ctx;
  const inherited: object = Object.getPrototypeOf(response);
  let hasLooked = false;
  Object.defineProperty(response, 'body', {
    configurable: true,
    get() {
      hasLooked = true;
      return Reflect.get(inherited, 'body', response);
    },
    set(body: unknown) {
      Reflect.deleteProperty(response, 'body');
      const isContent = typeof body === 'string' || body instanceof Uint8Array || isStream(body);
      if (!(hasLooked && isContent) && !hasStatus(ctx)) ctx.status = 404;
      response.body = body;
    },
  });
}
