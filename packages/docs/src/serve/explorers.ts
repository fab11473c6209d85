// Lets the manual find the explorer of its API, wherever the two are mounted in one router.
import { type Context, type Route, RouteManager } from 'one-track';
import type { Endpoint } from 'one-track/internal';

/** What tells the APIs of one router apart. */
interface Identity {
  readonly title: string;
  readonly version: string;
}

// Mounting copies a route, but not its handler.
const explorers = new WeakMap<object, Identity>();
const found = new WeakMap<readonly Route[], [Route, Identity][]>();

/** Records that a handler serves the explorer of this API. */
export function registerExplorer(handler: object, api: Identity): void {
  explorers.set(handler, api);
}

/** The path of the API's explorer, in the router that serves `ctx`. Of several, the nearest wins. */
export function explorerPath(api: Identity, ctx: Context): string | undefined {
  const own = ctx.route as Partial<Endpoint> | undefined;
  const sharedLength = (path: string): number =>
    `${path}\0`.split('').findIndex((character, index) => character !== own?.path?.[index]);
  const paths = explorersIn(own?.siblings ?? [])
    .filter(([, { title, version }]) => title === api.title && version === api.version)
    .map(([{ path }]) => path)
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

function explorersIn(routes: readonly Route[]): [Route, Identity][] {
  const known =
    found.get(routes) ??
    routes.flatMap((route): [Route, Identity][] => {
      const api = route.meta.hidden ? explorers.get(route.steps.at(-1) as object) : undefined;
      return api ? [[route, api]] : [];
    });
  found.set(routes, known);
  return known;
}
