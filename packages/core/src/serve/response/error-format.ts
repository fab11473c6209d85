import type { HeaderMap } from '../../base/headers.js';
import { isReply } from '../../base/reply.js';
import { isThenable } from '../../base/values.js';
import { isResponse, toReply } from '../../base/web-response.js';
import { optionsOf } from '../../router/compose/settings.js';
import type { ErrorBody, ErrorOptions } from '../../router/error-options.js';
import { servingOf } from '../../router/serving.js';
import { type Answer, CheckedAnswer } from './answer.js';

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
