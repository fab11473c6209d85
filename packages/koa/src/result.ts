import { Readable } from 'node:stream';
import { type Answer, GET, resultAnswer } from 'one-track';
import { discard, isEventStream, isStream, releaseStreams, whenReadable } from 'one-track/internal';
import { abortOnFailure, toKoaBody } from './body.js';
import {
  hasNoResponse,
  hasStatus,
  isBypassed,
  type KoaContext,
  UPSTREAM_HEADERS,
} from './context.js';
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
  const type = typeSetByHand(ctx, answer);
  if (type) headers['content-type'] = type;
  const keepsStatus = hasStatus(ctx) && (result === undefined || ctx.status !== 204);
  return { status: keepsStatus ? ctx.status : answer.status, headers, body, payload, kind };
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
  return hasOwnType && type === ctx[UPSTREAM_HEADERS]?.['content-type'] ? undefined : String(type);
}

/**
 * The response for a result, once it is safe to put on `ctx`: a stream has shown that it does not
 * fail at once. Nothing if the result leaves `ctx` as it is.
 */
export function prepareResponse(
  ctx: KoaContext,
  result: unknown,
): Answer | Promise<Answer> | undefined {
  if (isBypassed(ctx)) {
    const body = isStream(result) ? result : (result as Partial<Answer> | undefined)?.body;
    if (!(body instanceof Readable && body.readableFlowing !== null)) discard(body);
    return undefined;
  }
  if (result === undefined) {
    // Not through Koa's setter, so that a body set by upstream middleware still makes it a 200.
    if (hasNoResponse(ctx)) ctx.res.statusCode = 204;
    abortOnFailure(ctx, ctx.body);
    return undefined;
  }
  const answer = responseOf(ctx, result);
  const waits =
    isStream(answer.payload) &&
    ctx.method !== 'HEAD' &&
    !isEventStream(answer.headers['content-type']);
  return waits ? whenReadable(toKoaBody(answer) as Readable).then(() => answer) : answer;
}

/** Puts a pipeline's result on `ctx`. It gives a promise only if it must wait for a stream. */
export function writeResult(
  ctx: KoaContext,
  result: unknown,
  options: RouteMiddlewareOptions,
): Promise<void> | void {
  const isWritten = settleDraft(ctx, result);
  setDraft(ctx, 'closed');
  // With `throw`, a failure that only Koa finds would come too late to be thrown upstream.
  if (!isWritten && !options.throw && isPlainData(result, ctx) && isUntouched(ctx)) {
    // Koa serialises data in any case, as upstream middleware may change it. Doing so here too,
    // to find out whether it can be done, would cost as much again.
    ctx.res.setHeader('Content-Type', 'application/json; charset=utf-8');
    ctx.response.body = result;
    ctx.onerror = respondToLateFailure;
    return releaseStreams(ctx, false);
  }
  const answer = prepareResponse(ctx, isWritten ? undefined : result);
  return answer instanceof Promise
    ? answer.then((ready) => finish(ctx, ready))
    : finish(ctx, answer);
}

function finish(ctx: KoaContext, answer: Answer | undefined): void {
  if (answer) writeAnswer(ctx, answer);
  const { body } = ctx;
  if (body instanceof Readable) body.once('close', () => releaseStreams(ctx, true));
  else releaseStreams(ctx, false);
}

function isPlainData(result: unknown, ctx: KoaContext): boolean {
  if (Array.isArray(result)) return !result.includes(ctx);
  if (typeof result !== 'object' || result === null) return false;
  return Object.getPrototypeOf(result) === Object.prototype && !(Symbol.asyncIterator in result);
}

function isUntouched(ctx: KoaContext): boolean {
  return hasNoResponse(ctx) && !ctx.res.hasHeader('content-type') && !Object.hasOwn(ctx, 'onerror');
}

/** Koa's last resort, which sends the usual 500 for data that cannot be serialised. */
function respondToLateFailure(this: KoaContext, error: Error): void {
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
