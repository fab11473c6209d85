import { GET } from '../methods.js';
import { type ReplyHeaders, toHeaderMap } from '../reply.js';
import { isRouteError } from '../route-error.js';
import type { Context } from '../types/route.js';
import { isPlainObject } from '../values.js';
import { type Answer, CheckedAnswer } from './answer.js';
import { isFailureStatus, statusText } from './status.js';

/** The options that every adapter shares. */
export interface AnswerOptions<Ctx = Context> {
  /** Gets the real error behind each 5xx. The default writes it to the console. */
  onError?: ((error: unknown, ctx: Ctx) => unknown) | undefined;
}

/** The answer for what was thrown. It hides what was not meant for the caller, and never throws. */
export function errorAnswer<Ctx extends Pick<Context, 'method'>>(
  error: unknown,
  ctx: Ctx,
  { onError }: AnswerOptions<Ctx> = {},
): Answer {
  const [answer, cause] = describeSafely(error, ctx.method);
  if (answer.status >= 500) report(cause, ctx, onError);
  return answer;
}

/** What would be sent for a thrown value, as if to a GET. Nothing is reported. */
export function describeError(error: unknown): Answer {
  return describeSafely(error, GET)[0];
}

/** Tells `onError`. A reporter that fails must not take the response, or the process, with it. */
export function report<Ctx>(
  error: unknown,
  ctx: Ctx,
  onError: AnswerOptions<Ctx>['onError'] = logError,
): void {
  (async () => onError(error, ctx))().catch(logError);
}

function describeSafely(error: unknown, method: string): [answer: Answer, cause: unknown] {
  try {
    return [describeFailure(error, method), error];
  } catch (issue) {
    const cause = new AggregateError([issue], 'What a step threw cannot be sent', { cause: error });
    return [describeFailure(undefined, method), cause];
  }
}

function describeFailure(error: unknown, method: string): Answer {
  const thrown = (typeof error === 'object' && error ? error : {}) as Record<string, unknown>;
  const code = [thrown.status, thrown.statusCode, thrown.code].find(isFailureStatus);
  if (code === undefined) {
    return new CheckedAnswer('error', method, 500, {}, { code: 500, message: statusText(500) });
  }
  const ours = isRouteError(thrown);
  const exposed = ours || thrown.expose === true;
  const shown = exposed || (code < 500 && thrown.expose !== false);
  // Errors of HTTP clients and drivers have `headers` and `details` too, from another conversation.
  const trusted = exposed || isPlainObject(thrown);
  const message = shown && typeof thrown.message === 'string' && thrown.message;
  const usual: Record<string, unknown> = { code, message: message || statusText(code) };
  if (shown && trusted && thrown.details !== undefined) usual.details = thrown.details;
  const headers = toHeaderMap(trusted ? (thrown.headers as ReplyHeaders | undefined) : undefined);
  return new CheckedAnswer(
    'error',
    method,
    code,
    headers,
    ours && 'body' in thrown ? thrown.body : usual,
  );
}

function logError(error: unknown): void {
  console.error(error);
}
