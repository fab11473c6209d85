import { openAsBlob } from 'node:fs';
import type { AnyRouteManager } from 'one-track';
import {
  BOOLEAN,
  checkOptions,
  FUNCTION,
  type HttpServer,
  nodeSettings,
  type Rule,
  toError,
} from 'one-track/internal';
import type { KoaContext } from './compat/context.js';
import { KOA } from './compat/transport.js';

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

/** What the requests of one RouteMiddleware share. */
export type KoaServer = HttpServer<KoaContext> & { options: RouteMiddlewareOptions };

// `false` is what `isStrict && makeError` gives.
const MAKES_ERROR: Rule = {
  is: 'a function that returns the error',
  accepts: (value) => !value || FUNCTION.accepts(value),
};

const RULES: Record<keyof RouteMiddlewareOptions, Rule | null> = {
  readBody: BOOLEAN,
  // Any value serves as a flag, and `nodeSettings` validates the limit.
  bodyLimit: null,
  throw: null,
  methodNotAllowed: MAKES_ERROR,
  notImplemented: MAKES_ERROR,
};

/** Throws at start-up for an option that would fail every request, or be ignored. */
export function koaSettings(router: AnyRouteManager, options: RouteMiddlewareOptions): KoaServer {
  checkOptions('RouteMiddleware', options, RULES);
  const { bodyLimit } = options;
  const onError = (error: unknown, ctx: KoaContext): unknown =>
    ctx.app.emit('error', toError(error), ctx);
  const settings = nodeSettings('RouteMiddleware', router, { bodyLimit, onError }, openAsBlob);
  if (bodyLimit !== undefined && !options.readBody)
    throw new TypeError(
      'The option bodyLimit needs readBody: true. A body parser has a limit of its own',
    );
  /** Reads the body into `ctx.request.body`, unless a body parser has. */
  const readBody: KoaServer['readBody'] = (ctx, headers) => {
    if (!options.readBody) return undefined;
    const { request } = ctx;
    const reading = settings.readBody?.(ctx, headers, request.body);
    if (!reading) request.body = undefined;
    return reading?.then((body) => Object.assign(request, { body }));
  };
  return { ...settings, readBody, transport: { ...settings.transport, ...KOA }, options };
}
