import { type HeaderMap, isHeaderName } from '../base/headers.js';
import { BOOLEAN, checkOptions, type Rule } from '../base/options.js';
import { isRecord, isThenable } from '../base/values.js';
import type { AnyRouteManager } from '../router/route-manager.js';
import type { CallArgs, Context } from '../router/types/route.js';
import { type Answer, CheckedAnswer } from '../serve/response/answer.js';
import { encodeMethod } from '../serve/response/miss-answer.js';

/** Which pages of other origins may call the routes. */
export interface CorsOptions {
  /** `'*'` for any, one or several origins such as `https://app.example.com`, or a predicate. */
  origin: string | readonly string[] | ((origin: string) => boolean);
  /** Lets a page send cookies. It cannot be combined with `'*'`. */
  credentials?: boolean | undefined;
  /** The request headers that a page may send. By default, those that it asks for. */
  headers?: readonly string[] | undefined;
  /** The response headers that a page may read, beside the basic ones. */
  expose?: readonly string[] | undefined;
  /** How many seconds a browser may cache the result of a preflight request. */
  maxAge?: number | undefined;
}

/** The rule for the option `cors`. */
export const CORS: Rule = { is: "an object, such as { origin: '*' }", accepts: isRecord };

const ORIGIN = /^[a-z][a-z\d+.-]*:\/\/[^\s/?#*A-Z]+$/;
const DEFAULT_PORT = /(?<=^http:.*):80$|(?<=^https:.*):443$/;

const HEADER_NAMES: Rule = {
  is: 'an array of header names',
  accepts: (value) =>
    Array.isArray(value) && value.every((name) => typeof name === 'string' && isHeaderName(name)),
};

/** The rules for the options inside `cors`. */
export const CORS_RULES: Record<keyof CorsOptions, Rule> = {
  origin: {
    is: "'*', a function, or an array of origins such as 'https://example.com' (in lower case, with no path or wildcard)",
    accepts: (value) =>
      value === '*' ||
      typeof value === 'function' ||
      [value].flat().every((origin) => typeof origin === 'string' && ORIGIN.test(origin)),
    required: true,
  },
  credentials: BOOLEAN,
  headers: HEADER_NAMES,
  expose: HEADER_NAMES,
  maxAge: {
    is: 'a whole number of seconds',
    accepts: (value) => Number.isSafeInteger(value) && (value as number) >= 0,
  },
};

/** The CORS rules of one adapter. */
export class Cors {
  readonly #options: CorsOptions;
  readonly #origins: readonly unknown[];

  /** Throws on options that are wrong, or that would let any site act as a signed-in user. */
  constructor(options: CorsOptions) {
    checkOptions('cors', options, CORS_RULES);
    if (options.origin === '*' && options.credentials) {
      throw new TypeError(
        "cors cannot have both origin: '*' and credentials: true. List the origins that may send cookies",
      );
    }
    this.#options = { ...options };
    // Browsers leave out a default port.
    this.#origins = [options.origin]
      .flat()
      .flatMap((origin) => [origin, String(origin).replace(DEFAULT_PORT, '')]);
  }

  /** The value of `Access-Control-Allow-Origin` for a request, if it gets one. A predicate may throw. */
  allowedOrigin({ origin }: CallArgs[0]): string | undefined {
    const allowed = this.#options.origin;
    if (allowed === '*') return allowed;
    if (typeof origin !== 'string') return undefined;
    if (typeof allowed !== 'function') return this.#origins.includes(origin) ? origin : undefined;
    const verdict: unknown = allowed(origin);
    // A promise is truthy, and would allow every origin.
    if (isThenable(verdict)) throw new TypeError('The function cors.origin must not be async');
    return verdict ? origin : undefined;
  }

  /** The response to a preflight request for a path that has routes. It comes before every guard. */
  preflight(
    router: AnyRouteManager,
    { method, path }: Pick<Context, 'method' | 'path'>,
    headers: CallArgs[0],
    allowedOrigin: string | undefined,
  ): Answer | undefined {
    const wanted = headers['access-control-request-method'];
    if (method !== 'OPTIONS' || !headers.origin || typeof wanted !== 'string') return undefined;
    const methods = new Set(router.allowed(path));
    if (methods.size === 0) return undefined;
    // A route for all methods also has those that `allowed` cannot name.
    if (router.match(wanted, path)) methods.add(wanted);
    const { headers: names = headers['access-control-request-headers'], maxAge } = this.#options;
    const sent: HeaderMap = {
      vary: 'Access-Control-Request-Method, Access-Control-Request-Headers',
    };
    if (allowedOrigin) {
      sent['access-control-allow-methods'] = [...methods].map(encodeMethod).join(', ');
      if (names?.length) sent['access-control-allow-headers'] = [names].flat().join(', ');
      if (maxAge !== undefined) sent['access-control-max-age'] = String(maxAge);
    }
    return new CheckedAnswer('reply', method, 204, sent, undefined);
  }

  /** Adds the CORS headers to those of any response, in place of any that it brought. */
  addHeaders(headers: HeaderMap, allowedOrigin: string | undefined): void {
    const { origin, credentials, expose } = this.#options;
    // Also for a request without an origin, whose response a cache must not give to one that has.
    if (origin !== '*') headers.vary = [headers.vary ?? [], 'Origin'].flat().join(', ');
    delete headers['access-control-allow-origin'];
    delete headers['access-control-allow-credentials'];
    if (!allowedOrigin) return;
    headers['access-control-allow-origin'] = allowedOrigin;
    if (credentials) headers['access-control-allow-credentials'] = 'true';
    if (expose?.length) headers['access-control-expose-headers'] = expose.join(', ');
  }
}
