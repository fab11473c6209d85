import type { AnyRouteManager } from 'one-track';

/** The options of RouteMiddleware. */
export interface RouteMiddlewareOptions {
  /** Throws failures and misses to upstream middleware, as real errors, in place of answering. */
  throw?: boolean;
  /** Makes the error for a path that exists only under other methods. */
  methodNotAllowed?: () => unknown;
  /** Makes the error for a method that is neither a standard one nor registered. */
  notImplemented?: () => unknown;
}

const NAMES = ['throw', 'methodNotAllowed', 'notImplemented'];

/** Throws at start-up for what would otherwise fail every request, or be ignored. */
export function checkArguments(
  router: AnyRouteManager,
  options: RouteMiddlewareOptions = {},
): void {
  if (typeof router?.match !== 'function')
    throw new TypeError('The middleware takes a RouteManager');
  const unknown = Object.keys(options).find((name) => !NAMES.includes(name));
  if (unknown)
    throw new TypeError(`RouteMiddleware has no option "${unknown}"; it has ${NAMES.join(', ')}`);
}
