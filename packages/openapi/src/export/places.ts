import type { Route } from 'one-track';
import { isReachable, isSpecialPattern } from 'one-track/internal';
import type { Json } from 'one-track-validate/internal';
import { originOf } from '../origin.js';
import { type Template, templatesOf } from './templates.js';

/**
 * Where in a document a route is described. A route may have several places, or none. The `keys` are
 * its own, but another route of the same shape may have decided the `path` and its `names`.
 */
export interface Place extends Template {
  readonly route: Route;
  /** In lower case. */
  readonly method: string;
}

const FOR_ALL = ['get', 'post', 'put', 'patch', 'delete'];
const METHODS = [...FOR_ALL, 'head', 'options', 'trace'];

/** The places of the routes that HTTP reaches and that are not hidden, in order of registration. */
export function placesOf(routes: readonly Route[]): Place[] {
  const claims = routes.flatMap((route) => {
    const own = route.method.toLowerCase();
    // Any other method is an event, unless an OpenAPI 3.2 document declared it.
    const isHttp = METHODS.includes(own) || originOf(route) !== undefined;
    const methods = own === 'all' ? FOR_ALL : isHttp ? [own] : [];
    return templatesOf(route.path).flatMap((template) =>
      methods.map((method) => ({ route, template, method, rank: rankOf(route, template) })),
    );
  });

  const winners = new Map<string, (typeof claims)[number]>();
  for (const claim of claims) {
    const key = `${claim.method} ${claim.template.shape}`;
    const holder = winners.get(key);
    // Within one pattern the matcher prefers the earlier group, whose template comes later.
    const isPreferred =
      claim.rank === holder?.rank &&
      (claim.route === holder.route || isSpecialPattern(claim.route.path, holder.route.path));
    if (!holder || claim.rank < holder.rank || isPreferred) winners.set(key, claim);
  }

  const spellings = new Map<string, Template>();
  return [...winners.values()]
    .filter(({ route }) => !route.meta.hidden && isReachable(route, 'http'))
    .map(({ route, template, method }) => {
      const first = spellings.get(template.shape) ?? template;
      spellings.set(template.shape, first);
      return { ...first, keys: template.keys, route, method };
    });
}

/** A Path Item Object with one more operation. */
export function withOperation(item: Json | undefined, method: string, operation: Json): Json {
  if (METHODS.includes(method) || method === 'query') return { ...item, [method]: operation };
  const additionalOperations = { ...item?.additionalOperations, [method.toUpperCase()]: operation };
  return { ...item, additionalOperations };
}

/** Sorts first for the route that gets the request: a parameter beats a wildcard, a method `ALL`. */
function rankOf({ method }: Route, { keys }: Template): string {
  return [...keys.map(({ type }) => type === 'wildcard'), method === 'ALL'].map(Number).join('');
}
