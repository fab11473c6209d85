import type { HeaderMap } from '../headers.js';
import { checkOptions, FUNCTION, type Rule } from '../options.js';
import { isReply } from '../reply.js';
import type { Untyped } from '../types/steps.js';
import { isRecord, isThenable } from '../values.js';
import { type Answer, CheckedAnswer } from './answer.js';
import { isResponse, toReply } from './web-response.js';

/** The body of an error response, unless the router has an `errors.format`. */
export interface ErrorBody {
  /** The status. */
  code: number;
  message: string;
  details?: unknown;
}

/** An API's own error shape. */
export interface ErrorOptions {
  /**
   * Gets each error as it would be sent, with the secrets of a 5xx already masked, and returns the
   * body to send or a Reply. `ctx` is that of the transport.
   */
  format?: ((error: ErrorBody, ctx: Untyped) => unknown) | undefined;
  /** The schema of that body, for the OpenAPI export: a Standard Schema or a JSON Schema. */
  schema?: object | undefined;
}

/** The key under which a router, and the `ctx` of each of its requests, holds its ErrorOptions. */
export const ERRORS: unique symbol = Symbol.for('one-track.errors');

/** The rule for the option `errors`. */
export const ERRORS_RULE: Rule = {
  is: 'an object, as in { format, schema }',
  accepts(value) {
    if (!isRecord(value)) return false;
    const schema: Rule = { is: 'a schema', accepts: (given) => Object(given) === given };
    checkOptions('errors', value, { format: FUNCTION, schema });
    return true;
  },
};

/** The option `errors` of a router, or of the router that serves a `ctx`. */
export function errorsOf(holder: unknown): ErrorOptions | undefined {
  return (holder as { [ERRORS]?: ErrorOptions } | undefined)?.[ERRORS];
}

/** Notes on `ctx` which router's error shape applies. Most have none, and leave `ctx` as it is. */
export function adoptErrors(ctx: object, router: unknown): void {
  const value = errorsOf(router);
  if (value !== errorsOf(ctx)) Object.defineProperty(ctx, ERRORS, { value, configurable: true });
}

/** The response for an error, in the API's own shape if it has one. Throws if `format` fails. */
export function formatError(
  kind: Answer['kind'],
  method: string,
  error: ErrorBody,
  headers: HeaderMap,
  ctx: unknown,
  format: ErrorOptions['format'],
): Answer {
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
