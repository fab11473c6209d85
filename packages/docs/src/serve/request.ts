import type { Context } from 'one-track';

/** The meta of every route here, which keeps it out of `toOpenAPI`. */
export const HIDDEN = { hidden: true };

/** The query as it was sent: middleware may have replaced `ctx.query`. */
export function queryOf(ctx: Context): URLSearchParams {
  return new URLSearchParams(ctx.querystring);
}

/**
 * The end of the browser's path that belongs to the page. What stands before it is a prefix that the
 * API has too. A page at the root of a mount is taken to have that mount to itself.
 */
export function ownPath(ctx: Context): string {
  return ctx.path.replace(/\/$/, '') || (ctx.basePath ?? '');
}
