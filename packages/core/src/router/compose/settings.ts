import { BOOLEAN, checkOptions, FUNCTION, type Rule, STRING } from '../../base/options.js';
import { isRecord } from '../../base/values.js';
import type { CallArgs, Context, Route, Served } from '../types/route.js';
import type { Untyped } from '../types/utilities.js';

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

/** The options of a RouteManager. */
export interface RouteManagerOptions {
  /** Is put before the path of every route and `use`. */
  prefix?: string;
  /** `false` makes literals ignore letter case. Unset, it follows the router this is mounted in. */
  sensitive?: boolean;
  /** Is called for a route that is left out, because `kept` matches the same requests. */
  onDuplicate?: (duplicate: Route, kept: Route) => void;
  /** Is put between the name of a scope and the names inside it. The default is `''`. */
  scopeSeparator?: string;
  /** Puts the inner name first. */
  reverseScopeNaming?: boolean;
  /** The API's own error shape. It applies when this router is the one given to the adapter. */
  errors?: ErrorOptions;
  /**
   * Sees every request first, also an unmatched one, when this router is the one given to the
   * adapter. It cannot reject a request: what it throws goes to `onError`.
   */
  onRequest?(ctx: Context & Served, headers: CallArgs[0]): unknown;
}

/** The rule for the option `errors`. */
const ERRORS_RULE: Rule = {
  is: 'an object, as in { format, schema }',
  accepts(value) {
    if (!isRecord(value)) return false;
    const schema: Rule = { is: 'a schema', accepts: (given) => Object(given) === given };
    checkOptions('errors', value, { format: FUNCTION, schema });
    return true;
  },
};

/** The key under which a router holds its options. Registered, so that copies of core agree. */
export const OPTIONS: unique symbol = Symbol.for('one-track.options');

/** The options of a router. */
export function optionsOf(router: unknown): RouteManagerOptions | undefined {
  return (router as { [OPTIONS]?: RouteManagerOptions } | undefined)?.[OPTIONS];
}

/** The options that are set. Throws on one that is unknown or of the wrong type. */
export function readOptions(options: object): RouteManagerOptions {
  checkOptions('RouteManager', options, {
    prefix: STRING,
    sensitive: BOOLEAN,
    onDuplicate: FUNCTION,
    scopeSeparator: STRING,
    reverseScopeNaming: BOOLEAN,
    errors: ERRORS_RULE,
    onRequest: FUNCTION,
  });
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}
