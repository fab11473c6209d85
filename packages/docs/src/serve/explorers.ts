// Lets the manual find the explorer of its API, wherever the two are mounted in one router.
import { type Context, type Route, RouteManager } from 'one-track';
import type { Endpoint } from 'one-track/internal';

/** What tells the APIs of one router apart. */
interface Identity {
  readonly title: string;
  readonly version: string;
}

/** The API of each explorer, by its handler. Mounting copies a route, but not its handler. */
export const explorers = new WeakMap<object, Identity>();
const found = new WeakMap<readonly Route[], Route[]>();

/** The path of the API's explorer, in the router that serves `ctx`. Of several, the nearest wins. */
export function explorerPath(api: Identity, ctx: Context): string | undefined {
  const own = ctx.route as Partial<Endpoint> | undefined;
  const sharedLength = (path: string): number =>
    `${path}\0`.split('').findIndex((character, index) => character !== own?.path?.[index]);
  const paths = explorersIn(own?.siblings ?? [])
    .filter((route) => apiOf(route)?.title === api.title && apiOf(route)?.version === api.version)
    .map(({ path }) => path)
    .sort((a, b) => sharedLength(b) - sharedLength(a));
  for (const path of paths) {
    try {
      return RouteManager.url(path, { ...ctx.params }).replace(/\/$/, '');
    } catch {
      // Its path has a parameter that the manual's path lacks.
    }
  }
  return undefined;
}

function explorersIn(routes: readonly Route[]): Route[] {
  if (!found.has(routes)) found.set(routes, routes.filter(apiOf));
  return found.get(routes) as Route[];
}

function apiOf({ meta, steps }: Route): Identity | undefined {
  return meta.hidden ? explorers.get(steps.at(-1) as object) : undefined;
}
