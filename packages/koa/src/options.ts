import { FUNCTION, type Rule } from 'one-track/internal';

/** The options of RouteMiddleware. */
export interface RouteMiddlewareOptions {
  /** Throws failures and misses to upstream middleware, as real errors, in place of answering. */
  throw?: boolean;
  /** Makes the error for a path that exists only under other methods. */
  methodNotAllowed?: () => unknown;
  /** Makes the error for a method that is neither a standard one nor registered. */
  notImplemented?: () => unknown;
}

/** What each option must be. */
export const RULES: Record<keyof RouteMiddlewareOptions, Rule> = {
  // Any value serves as a flag.
  throw: { is: 'a flag', accepts: () => true },
  methodNotAllowed: FUNCTION,
  notImplemented: FUNCTION,
};
