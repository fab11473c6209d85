import { type Answer, GET, resultAnswer } from 'one-track';
import { abortOnFailure } from './body.js';
import { hasStatus, isBypassed, type KoaContext } from './context.js';
import { setDraft, settleDraft } from './draft.js';
import { writeFailure } from './failure.js';
import type { RouteMiddlewareOptions } from './options.js';
import { writeAnswer } from './write.js';

/**
 * The response that a result makes together with what steps have set on `ctx`. It is made as if for
 * a GET: middleware expects a body on a HEAD too, and Koa leaves it out at the end.
 */
export function responseOf(ctx: KoaContext, result: unknown): Answer {
  const body = result === undefined ? (ctx.body ?? undefined) : result;
  const answer = resultAnswer(body, ctx, GET);
  if (answer.kind === 'reply') return answer;
  const { headers, payload, kind } = answer;
  // A type that came with a body does not describe the value that replaces it.
  const type = (ctx.body === undefined || ctx.body === body) && ctx.res.getHeader('content-type');
  if (type) headers['content-type'] = String(type);
  const keepsStatus = hasStatus(ctx) && (result === undefined || ctx.status !== 204);
  return { status: keepsStatus ? ctx.status : answer.status, headers, body, payload, kind };
}

/** Puts a result on `ctx`, and gives the headers that came with it. `undefined` keeps what is there. */
export function writeResult(ctx: KoaContext, result: unknown): Answer['headers'] {
  if (isBypassed(ctx)) return {};
  if (result === undefined) {
    // Not through Koa's setter, so that a body set by upstream middleware still makes it a 200.
    if (!hasStatus(ctx)) ctx.res.statusCode = 204;
    abortOnFailure(ctx, ctx.body);
    return {};
  }
  const answer = responseOf(ctx, result);
  writeAnswer(ctx, answer);
  return answer.headers;
}

/**
 * Puts a pipeline's result on `ctx`. Plain data is left for Koa to serialise: it does so in any case,
 * as upstream middleware may change the data, and checking it first would cost as much again.
 */
export function writeFinalResult(
  ctx: KoaContext,
  result: unknown,
  options: RouteMiddlewareOptions,
): void {
  const isWritten = settleDraft(ctx, result);
  setDraft(ctx, 'closed');
  // With `throw`, a failure that only Koa finds would come too late to be thrown upstream.
  if (isWritten || options.throw || !isPlainData(result, ctx) || !isUntouched(ctx)) {
    writeResult(ctx, isWritten ? undefined : result);
  } else {
    ctx.res.setHeader('Content-Type', 'application/json; charset=utf-8');
    ctx.response.body = result;
    ctx.onerror = answerLateFailure;
  }
}

function isPlainData(result: unknown, ctx: KoaContext): boolean {
  if (Array.isArray(result)) return !result.includes(ctx);
  if (typeof result !== 'object' || result === null) return false;
  return Object.getPrototypeOf(result) === Object.prototype && !(Symbol.asyncIterator in result);
}

function isUntouched(ctx: KoaContext): boolean {
  return (
    !hasStatus(ctx) &&
    !isBypassed(ctx) &&
    !ctx.res.hasHeader('content-type') &&
    !Object.hasOwn(ctx, 'onerror')
  );
}

/** Koa's last resort, which answers data that cannot be serialised in the usual shape. */
function answerLateFailure(this: KoaContext, error: Error): void {
  if (!error || this.headerSent || isSerialisable(this.body)) {
    Object.getPrototypeOf(this).onerror.call(this, error);
  } else {
    writeFailure(this, error, {});
    this.res.end(JSON.stringify(this.body));
  }
}

function isSerialisable(body: unknown): boolean {
  if (typeof body === 'object' && body !== null && Symbol.asyncIterator in body) return true;
  try {
    JSON.stringify(body);
    return true;
  } catch {
    return false;
  }
}
