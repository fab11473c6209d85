import { type HeaderMap, type ReplyHeaders, toHeaderMap } from '../../base/headers.js';
import { GET } from '../../base/methods.js';
import { isReply } from '../../base/reply.js';
import { isRouteError } from '../../base/route-error.js';
import { statusOf, statusText } from '../../base/status.js';
import { isPlainObject, isThenable } from '../../base/values.js';
import { isResponse, toReply } from '../../base/web-response.js';
import { type ErrorBody, type ErrorOptions, optionsOf } from '../../router/compose/settings.js';
import { servingOf } from '../../router/serving.js';
import type { Context } from '../../router/types/route.js';
import { isDisconnect, report } from '../report.js';
import { type Answer, CheckedAnswer } from './answer.js';

/** The options of `respond`. The Node, Fetch and NATS adapters take them too. */
export interface AnswerOptions<Ctx = Context> {
  /** Gets the real error behind each 5xx. The default writes it to the console. */
  onError?: ((error: unknown, ctx: Ctx) => unknown) | undefined;
}

/**
 * The response for a thrown value. It hides what was not meant for the client, and never throws.
 * With `router`, the body has the shape of that router's option `errors`.
 */
export function errorAnswer<Ctx extends Pick<Context, 'method'>>(
  error: unknown,
  ctx: Ctx,
  { onError, router }: AnswerOptions<Ctx> & { router?: object | undefined } = {},
): Answer {
  try {
    const answer = toAnswer(error, ctx.method, ctx, errorsOf(router ?? ctx)?.format);
    if ((statusOf(error) ?? 500) >= 500 && !isDisconnect(error)) report(error, ctx, onError);
    return answer.causedBy(error);
  } catch (issue) {
    const message = 'An error could not be turned into a response';
    report(new AggregateError([issue], message, { cause: error }), ctx, onError);
    return toAnswer(undefined, ctx.method).causedBy(error);
  }
}

/**
 * What would be sent for a thrown value, as if to a GET. Nothing is reported. With the `ctx` of a
 * request, the body has the API's own error shape.
 */
export function describeError(error: unknown, ctx?: unknown): Answer {
  try {
    return toAnswer(error, GET, ctx, errorsOf(ctx)?.format).causedBy(error);
  } catch {
    return toAnswer(undefined, GET).causedBy(error);
  }
}

function toAnswer(
  error: unknown,
  method: string,
  ctx?: unknown,
  format?: ErrorOptions['format'],
): CheckedAnswer {
  const code = statusOf(error);
  if (code === undefined)
    return formatError('error', method, { code: 500, message: statusText(500) }, {}, ctx, format);
  const thrown = error as Record<string, unknown>;
  const ours = isRouteError(thrown);
  const exposed = ours || thrown.expose === true;
  const shown = exposed || (code < 500 && thrown.expose !== false);
  // Errors of HTTP clients and drivers have `headers` and `details` too, from another conversation.
  const trusted = exposed || isPlainObject(thrown);
  const headers = toHeaderMap(trusted ? (thrown.headers as ReplyHeaders | undefined) : undefined);
  if (ours && 'body' in thrown)
    return new CheckedAnswer('error', method, code, headers, thrown.body);
  const message = shown && typeof thrown.message === 'string' && thrown.message;
  const body: ErrorBody = { code, message: message || statusText(code) };
  if (shown && trusted && thrown.details !== undefined) body.details = thrown.details;
  return formatError('error', method, body, headers, ctx, format);
}

/** The option `errors` of a router, or of the router that serves a `ctx`. */
export function errorsOf(holder: unknown): ErrorOptions | undefined {
  return optionsOf(servingOf(holder)?.server.router ?? holder)?.errors;
}

/** The response for an error, in the API's own shape if it has one. Throws if `format` fails. */
export function formatError(
  kind: Answer['kind'],
  method: string,
  error: ErrorBody,
  headers: HeaderMap,
  ctx: unknown,
  format: ErrorOptions['format'],
): CheckedAnswer {
  const { code } = error;
  const returned = format?.(error, ctx);
  if (returned instanceof Error) throw returned;
  if (isThenable(returned)) {
    returned.then(undefined, () => undefined);
    throw new TypeError('errors.format must not be async');
  }
  const shaped = isResponse(returned) ? toReply(returned) : returned;
  if (!isReply(shaped))
    return new CheckedAnswer(kind, method, code, headers, shaped === undefined ? error : shaped);
  // A Reply that only sets headers has the status 200, which must not turn a failure into a success.
  const status = shaped.status < 300 ? code : shaped.status;
  return new CheckedAnswer(kind, method, status, { ...headers, ...shaped.headers }, shaped.body);
}
