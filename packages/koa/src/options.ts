import { BODY_LIMIT, BOOLEAN, checkOptions, FUNCTION, type Rule } from 'one-track/internal';

/** The options of RouteMiddleware. */
export interface RouteMiddlewareOptions {
  /** Reads and parses request bodies as the Node and Fetch adapters do, so no body parser is needed. */
  readBody?: boolean;
  /** With `readBody`, the most bytes that a request body may have. The default is 1 MiB. */
  bodyLimit?: number;
  /** Throws errors, and the 404, 405 and 501 of unmatched requests, to upstream middleware. */
  throw?: boolean;
  /** Makes the error for a path that exists only under other methods. */
  methodNotAllowed?: () => unknown;
  /** Makes the error for a method that is neither a standard one nor registered. */
  notImplemented?: () => unknown;
}

// `false` is what `isStrict && makeError` gives.
const MAKES_ERROR: Rule = {
  is: 'a function that returns the error',
  accepts: (value) => !value || FUNCTION.accepts(value),
};

const RULES: Record<keyof RouteMiddlewareOptions, Rule> = {
  readBody: BOOLEAN,
  bodyLimit: BODY_LIMIT,
  // Any value serves as a flag.
  throw: { is: 'a flag', accepts: () => true },
  methodNotAllowed: MAKES_ERROR,
  notImplemented: MAKES_ERROR,
};

/** Throws at start-up for an option that would fail every request, or be ignored. */
export function checkMiddlewareOptions(options: RouteMiddlewareOptions): void {
  checkOptions('RouteMiddleware', options, RULES);
  if (options.bodyLimit !== undefined && !options.readBody)
    throw new TypeError(
      'The option bodyLimit needs readBody: true. A body parser has a limit of its own',
    );
}
