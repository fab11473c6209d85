import { inspect, types } from 'node:util';
import { type Answer, errorAnswer, RouteError } from 'one-track';
import { describeError } from 'one-track/internal';
import type { KoaContext } from './context.js';
import { dropDraft, setDraft } from './draft.js';
import type { RouteMiddlewareOptions } from './options.js';
import { writeAnswer } from './write.js';

// What a handler set for the answer that it did not get to give.
const STALE_HEADERS = [
  'content-encoding',
  'content-disposition',
  'content-range',
  'etag',
  'last-modified',
  'location',
];

/** Answers with what was thrown, or throws it on if the options say so. */
export function writeFailure(
  ctx: KoaContext,
  error: unknown,
  options: RouteMiddlewareOptions,
): void {
  dropDraft(ctx);
  setDraft(ctx, 'closed');
  if (options.throw) {
    const thrown = toKoaError(error);
    // Koa's own error handler shows the message only of an error that says so.
    if (!('expose' in thrown) && Reflect.get(thrown, 'status') < 500)
      Reflect.set(thrown, 'expose', true);
    throw thrown;
  }
  const onError = (cause: unknown): boolean => ctx.app.emit('error', toError(cause), ctx);
  const answer = errorAnswer(error, ctx, { onError });
  if (ctx.headerSent) {
    if (!ctx.res.writableEnded) ctx.res.destroy();
    return;
  }
  ctx.respond = true;
  for (const name of STALE_HEADERS) ctx.remove(name);
  writeAnswer(ctx, answer);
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

/** Whether Koa would take a field of another meaning, such as an exit status, for part of the answer. */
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

/** A failure's answer as an Error, in the shape that Koa's own `ctx.throw` gives. */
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
