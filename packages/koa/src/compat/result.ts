import { Readable } from 'node:stream';
import { type Answer, GET, resultAnswer } from 'one-track';
import { discard, isStream } from 'one-track/internal';
import {
  exchangeOf,
  hasNoResponse,
  hasStatus,
  isBypassed,
  type KoaContext,
  setData,
} from './context.js';
import { writeAnswer } from './write.js';

/**
 * The response that a result makes together with what steps have set on `ctx`. It is made as if for
 * a GET: middleware expects a body on a HEAD too, and Koa leaves it out at the end.
 */
export function responseOf(ctx: KoaContext, result: unknown): Answer {
  const body = result === undefined ? (ctx.body ?? undefined) : result;
  const answer = resultAnswer(body, ctx, GET);
  if (answer.kind === 'reply') return answer;
  const type = typeSetByHand(ctx, answer);
  if (type) answer.headers['content-type'] = type;
  const keepsStatus = hasStatus(ctx) && (result === undefined || ctx.status !== 204);
  return keepsStatus ? Object.assign(answer, { status: ctx.status }) : answer;
}

/** The content type on `ctx`, if it describes this value. */
function typeSetByHand(ctx: KoaContext, { body, payload }: Answer): string | undefined {
  const type = ctx.res.getHeader('content-type');
  if (type === undefined || ctx.body === body) return type?.toString();
  // A type that came with a body does not describe the value that replaces it.
  if (ctx.body !== undefined) return undefined;
  // Nor does an app's default describe a value that has a type of its own.
  const isJson = typeof payload === 'string' && typeof body !== 'string';
  const hasOwnType = isJson
    ? !/json/i.test(String(type))
    : body instanceof Blob && body.type !== '';
  return hasOwnType && type === exchangeOf(ctx)?.upstream?.['content-type']
    ? undefined
    : String(type);
}

/** The response to put on `ctx` for a result, or nothing if the result leaves `ctx` as it is. */
export function changeFor(ctx: KoaContext, result: unknown): Answer | undefined {
  if (isBypassed(ctx)) {
    const body = isStream(result) ? result : (result as Partial<Answer> | undefined)?.body;
    if (!(body instanceof Readable && body.readableFlowing !== null)) discard(body);
    return undefined;
  }
  if (result !== undefined) return responseOf(ctx, result);
  // Not through Koa's setter, so that a body set by upstream middleware still makes it a 200.
  if (hasNoResponse(ctx)) ctx.res.statusCode = 204;
  return undefined;
}

/**
 * Puts plain data on an untouched `ctx`, and tells whether it did. Koa serialises data in any case,
 * as upstream middleware may change it. Doing so here too would cost as much again.
 */
export function putData(ctx: KoaContext, result: unknown): boolean {
  if (!isPlainData(result, ctx) || !hasNoResponse(ctx)) return false;
  if (ctx.res.hasHeader('content-type') || Object.hasOwn(ctx, 'onerror')) return false;
  ctx.res.setHeader('Content-Type', 'application/json; charset=utf-8');
  setData(ctx, result);
  ctx.onerror = respondToLateFailure;
  return true;
}

function isPlainData(result: unknown, ctx: KoaContext): boolean {
  if (Array.isArray(result)) return !result.includes(ctx);
  if (typeof result !== 'object' || result === null) return false;
  return Object.getPrototypeOf(result) === Object.prototype && !(Symbol.asyncIterator in result);
}

/** Koa's last resort, which sends the usual 500 for data that cannot be serialised. */
function respondToLateFailure(this: KoaContext, error: Error): void {
  const exchange = exchangeOf(this);
  if (!error || !exchange || this.headerSent || isSerialisable(this.body)) {
    Object.getPrototypeOf(this).onerror.call(this, error);
  } else {
    const answer = exchange.finish(exchange.answerError(error));
    writeAnswer(this, answer);
    if (this.body instanceof Readable) this.body.pipe(this.res);
    else this.res.end(answer.payload);
  }
}

function isSerialisable(body: unknown): boolean {
  if (isStream(body)) return true;
  try {
    JSON.stringify(body);
    return true;
  } catch {
    return false;
  }
}
