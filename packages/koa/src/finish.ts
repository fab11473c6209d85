import { hasStatus, isBypassed, type KoaContext } from './context.js';
import { setDraft, settleDraft } from './draft.js';
import { writeFailure } from './failure.js';
import type { RouteMiddlewareOptions } from './options.js';
import { writeResult } from './write.js';

/**
 * Puts a pipeline's answer on `ctx`. Plain data is left for Koa to serialise: it does so in any case,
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
