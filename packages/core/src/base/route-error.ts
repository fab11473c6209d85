import { type HeaderMap, type ReplyHeaders, toHeaderMap } from './headers.js';
import { isFailureStatus, statusText } from './status.js';
import { describeValue } from './values.js';

/** What a RouteError may carry beside its code and message. */
export interface RouteErrorOptions {
  /** Sent to the client as `details`. */
  details?: unknown;
  /** Sent with the response. */
  headers?: ReplyHeaders;
  /** Sent in place of the usual `{ code, message, details }`. */
  body?: unknown;
  /** Never sent. */
  cause?: unknown;
}

// A registered symbol, so that two installed copies of this package understand each other.
const BRAND: unique symbol = Symbol.for('one-track.RouteError');

/**
 * An error that is meant for the client. Its status and message are sent on every transport.
 *
 * @example
 * ```js
 * import RouteManager, { RouteError, respond } from 'one-track';
 *
 * const router = new RouteManager().GET('/users/:id', ({ id }) => {
 *   throw new RouteError(404, `There is no user ${id}`);
 * });
 *
 * const { body } = await respond(router, { method: 'GET', path: '/users/7' });
 * body; // => { code: 404, message: 'There is no user 7' }
 * ```
 */
export class RouteError extends Error {
  /** The status, from 400 to 599. */
  readonly code: number;
  declare readonly details?: unknown;
  declare readonly headers?: HeaderMap;
  declare readonly body?: unknown;
  /** When no route matched: the methods under which the path does exist. */
  declare readonly allow?: string[];

  /** The message defaults to the standard text for the code. */
  constructor(code: number, message: string = statusText(code), options: RouteErrorOptions = {}) {
    if ((message as unknown as object)?.constructor === Object)
      throw new TypeError(
        'Write a RouteError as new RouteError(code, message, { details, headers })',
      );
    super(message, options);
    if (!isFailureStatus(code)) {
      throw new RangeError(
        `A RouteError begins with a code from 400 to 599, not ${describeValue(code)}`,
      );
    }
    this.code = code;
    if (options.details !== undefined) this.details = options.details;
    if (options.headers !== undefined) this.headers = toHeaderMap(options.headers);
    if (options.body !== undefined) this.body = options.body;
  }
}

Object.assign(RouteError.prototype, { name: 'RouteError', [BRAND]: true });

/** Whether an object is a RouteError, from this copy of the package or another. */
export function isRouteError(value: object): value is RouteError {
  return BRAND in value;
}
