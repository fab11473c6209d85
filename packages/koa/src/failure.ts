import { inspect, types } from 'node:util';
import { type Answer, errorAnswer, RouteError } from 'one-track';
import { describeError, releaseStreams, resetHeaders } from 'one-track/internal';
import { type KoaContext, UPSTREAM_HEADERS } from './context.js';
import { dropDraft, setDraft } from './draft.js';
import type { RouteMiddlewareOptions } from './options.js';
import { writeAnswer } from './write.js';

/** Responds with what was thrown, or throws it upstream if the options say so. */
export function writeFailure(
  ctx: KoaContext,
  error: unknown,
  options: RouteMiddlewareOptions,
): void {
  const { res } = ctx;
  dropDraft(ctx);
  setDraft(ctx, 'closed');
  releaseStreams(ctx, true);
  const { status } = describeError(error);
  if (!res.headersSent && (status >= 500 || !options.throw))
    resetHeaders(res, status, ctx[UPSTREAM_HEADERS] ?? res.getHeaders());
  if (options.throw) {
    const thrown = toKoaError(error);
    // Koa's own error handler shows the message only of an error that says so.
    if (!('expose' in thrown) && status < 500) Reflect.set(thrown, 'expose', true);
    throw thrown;
  }
  const answer = errorAnswer(error, ctx, { onError: emitError });
  if (res.headersSent) {
    if (!res.writableEnded) res.destroy();
    return;
  }
  ctx.respond = true;
  writeAnswer(ctx, answer);
}

/** Reports an error to the app's `error` event. */
export function emitError(error: unknown, ctx: KoaContext): void {
  ctx.app.emit('error', toError(error), ctx);
}

/** What was thrown as Koa middleware expects it: a real Error with a `status`. */
export function toKoaError(thrown: unknown): Error {
  const answer = describeError(thrown);
  if (
    isError(thrown) &&
    !wouldMislead(thrown, answer.status) &&
    Reflect.set(thrown, 'status', answer.status)
  )
    return thrown;
  const error = Object.assign(answerToError(answer), { cause: thrown });
  // Koa logs a stack, but no cause.
  return answer.status < 500 ? error : Object.assign(error, { stack: toError(thrown).stack });
}

/** Whether Koa would take a field of another meaning, such as an exit status, for part of the response. */
function wouldMislead(error: Error, status: number): boolean {
  const fields = error as Error & {
    status?: unknown;
    code?: unknown;
    headers?: object;
    expose?: unknown;
  };
  return (
    (fields.status ?? status) !== status ||
    fields.code === 'ENOENT' ||
    (fields.headers !== undefined && !(fields.expose === true || error instanceof RouteError))
  );
}

/** An error response as an Error, in the shape that Koa's own `ctx.throw` gives. */
function answerToError({ status, headers, body }: Answer): Error {
  const { message = String(status), ...fields } = (body ?? {}) as { message?: string };
  const { 'content-type': _type, 'content-length': _length, ...own } = headers;
  return Object.assign(new Error(message), fields, { status, expose: status < 500, headers: own });
}

/** Koa's `error` event takes nothing but an Error. */
function toError(thrown: unknown): Error {
  return isError(thrown) ? thrown : new Error(`A step threw ${inspect(thrown)}`, { cause: thrown });
}

function isError(value: unknown): value is Error {
  return value instanceof Error || types.isNativeError(value);
}
