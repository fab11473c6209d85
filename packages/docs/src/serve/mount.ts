// Where the two pages stand in their router, and how the manual finds the explorer of its API.
import { type Context, RouteManager } from 'one-track';
import type { Endpoint, Rule } from 'one-track/internal';
import type { Api } from '../api/model.js';

/** The rule for the option `server`, which both pages have. */
export const SERVER: Rule = {
  is: 'an http(s) URL, or a path that starts with "/"',
  accepts: (value) =>
    typeof value === 'string' &&
    (/^\/(?![/\\])/.test(value) || (/^https?:\/\//i.test(value) && URL.canParse(value))),
};

/** The meta of every route here, which keeps it out of `toOpenAPI`. */
export const HIDDEN = { hidden: true };

/** The API of each explorer, by its handler. Mounting copies a route, but not its handler. */
export const explorers = new WeakMap<object, Pick<Api, 'title' | 'version'>>();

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

/** The path of the API's explorer, in the router that serves `ctx`. Of several, the nearest wins. */
export function explorerPath({ title, version }: Api, ctx: Context): string | undefined {
  const own = ctx.route as Partial<Endpoint> | undefined;
  const sharedLength = (path: string): number =>
    `${path}\0`.split('').findIndex((character, index) => character !== own?.path?.[index]);
  const paths = (own?.siblings ?? []).flatMap(({ meta, steps, path }) => {
    const api = meta.hidden ? explorers.get(steps.at(-1) as object) : undefined;
    return api?.title === title && api.version === version ? path : [];
  });
  for (const path of paths.sort((a, b) => sharedLength(b) - sharedLength(a))) {
    try {
      return RouteManager.url(path, { ...ctx.params }).replace(/\/$/, '');
    } catch {
      // Its path has a parameter that the manual's path lacks.
    }
  }
  return undefined;
}
