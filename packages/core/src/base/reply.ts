import { type HeaderMap, mergeHeaders, type ReplyHeaders, toHeaderMap } from './headers.js';
import { describeValue } from './values.js';

// A registered symbol, so that two installed copies of this package understand each other.
const BRAND: unique symbol = Symbol.for('one-track.Reply');

// With `body`, so that another Reply can serve as the options.
const FIELDS = ['status', 'headers', 'body'];

/**
 * A response with a status or headers. When any step returns one, the later steps do not run.
 *
 * @example
 * ```js
 * import RouteManager, { Reply, respond } from 'one-track';
 *
 * const router = new RouteManager().POST(
 *   '/users',
 *   () => new Reply({ id: 7 }, { status: 201, headers: { location: '/users/7' } }),
 * );
 *
 * const { status, headers } = await respond(router, { method: 'POST', path: '/users' });
 * [status, headers.location]; // => [201, '/users/7']
 * ```
 */
export class Reply<Body = unknown, Status extends number = number> {
  readonly body: Body;
  readonly status: number;
  readonly headers: HeaderMap;

  /** The status defaults to 200, or to 204 without a body. A Reply as the body is merged: the options win. */
  constructor(body?: Body, options: { status?: Status; headers?: ReplyHeaders } = {}) {
    const isOptions =
      typeof options === 'object' && Object.keys(options).every((name) => FIELDS.includes(name));
    if (!isOptions) throw new TypeError('Write a Reply as new Reply(body, { status, headers })');
    const inner = isReply(body) ? body : undefined;
    const { status = inner?.status ?? (body === undefined ? 204 : 200) } = options;
    if (!Number.isInteger(status) || status < 200 || status > 599) {
      throw new RangeError(`A Reply needs a status from 200 to 599, not ${describeValue(status)}`);
    }
    this.body = (inner ? inner.body : body) as Body;
    this.status = status;
    const headers = toHeaderMap(options.headers);
    this.headers = inner ? mergeHeaders(inner.headers, headers) : headers;
  }

  /** Also keeps an object that merely has the same fields from being typed as a Reply. */
  protected get [BRAND](): true {
    return true;
  }
}

/** Whether a value is a Reply, from this copy of the package or another. */
export function isReply(value: unknown): value is Reply {
  return (value as { [BRAND]?: true } | null | undefined)?.[BRAND] === true;
}
