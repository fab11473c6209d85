import { type Answer, RouteError } from 'one-track';
import { describeError, toError } from 'one-track/internal';

/** The error behind a response, as the option `throw` gives it to upstream middleware. */
export function toThrown({ cause, status }: Answer): Error {
  const thrown = toKoaError(cause);
  // Koa's own error handler shows the message only of an error that says so.
  if (!('expose' in thrown) && status < 500) Reflect.set(thrown, 'expose', true);
  return thrown;
}

/** What was thrown as Koa middleware expects it: a real Error with a `status`. */
export function toKoaError(thrown: unknown): Error {
  const answer = describeError(thrown);
  const real = toError(thrown);
  const isUsable = real === thrown && !wouldMislead(real, answer.status);
  if (isUsable && Reflect.set(real, 'status', answer.status)) return real;
  const error = Object.assign(answerToError(answer), { cause: thrown });
  // Koa logs a stack, but no cause.
  return answer.status < 500 ? error : Object.assign(error, { stack: real.stack });
}

/** Whether Koa would take a field of another meaning, such as an exit status, for part of the response. */
function wouldMislead(error: Error, status: number): boolean {
  const fields = error as Error & Record<string, unknown>;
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
