import type { Route } from 'one-track';
import { isReachable, isSpecialPattern } from 'one-track/internal';
import type { Json } from 'one-track-validate/internal';
import { type Key, parse, type Text, type Token } from 'path-to-regexp';
import { cached } from '../lazy.js';
import { originOf } from '../origin.js';

/** The description of a wildcard's parameter. */
export const WILDCARD = 'One or more path segments, with the slashes between them';

/**
 * Where in a document a route is described. A route may have several places, or none. The `keys` are
 * its own, but another route of the same shape may have decided the `path` and its `names`.
 */
export interface Place {
  readonly route: Route;
  /** In lower case. */
  readonly method: string;
  /** The path with `{}` for each parameter. OpenAPI takes paths of one shape for the same path. */
  readonly shape: string;
  readonly keys: readonly Key[];
  /** The template as a key of `paths`. */
  readonly path: string;
  /** What `path` calls each parameter, without the characters that would end a name early. */
  readonly names: readonly string[];
}

const FOR_ALL = ['get', 'post', 'put', 'patch', 'delete'];
const METHODS = [...FOR_ALL, 'head', 'options', 'trace'];

/** The places of the routes that HTTP reaches and that are not hidden, in order of registration. */
export function placesOf(routes: readonly Route[]): Place[] {
  const winners = new Map<string, Place>();
  for (const place of routes.flatMap(claimsOf)) {
    const key = `${place.method} ${place.shape}`;
    const holder = winners.get(key);
    if (!holder || beats(place, holder)) winners.set(key, place);
  }
  const firstOfShape = new Map<string, Place>();
  return [...winners.values()]
    .filter(({ route }) => !route.meta.hidden && isReachable(route, 'http'))
    .map((place) => {
      const { path, names } = cached(firstOfShape, place.shape, () => place);
      return { ...place, path, names };
    });
}

/** A Path Item Object with one more operation. */
export function withOperation(item: Json | undefined, method: string, operation: Json): Json {
  if (METHODS.includes(method) || method === 'query') return { ...item, [method]: operation };
  const additionalOperations = { ...item?.additionalOperations, [method.toUpperCase()]: operation };
  return { ...item, additionalOperations };
}

function claimsOf(route: Route): Place[] {
  const own = route.method.toLowerCase();
  // Any other method is an event, unless an OpenAPI 3.2 document declared it.
  const isHttp = METHODS.includes(own) || originOf(route) !== undefined;
  const methods = own === 'all' ? FOR_ALL : isHttp ? [own] : [];
  const templates = templatesOf(route.path);
  return templates.flatMap((each) => methods.map((method) => ({ ...each, route, method })));
}

/** Whether a later claim gets the request: a parameter beats a wildcard, and a method `ALL`. */
function beats(later: Place, earlier: Place): boolean {
  const rankOf = ({ keys, route }: Place): string =>
    [...keys.map(({ type }) => type === 'wildcard'), route.method === 'ALL'].map(Number).join('');
  if (rankOf(later) !== rankOf(earlier)) return rankOf(later) < rankOf(earlier);
  // Within one pattern the matcher prefers the earlier group, whose template comes later.
  return later.route === earlier.route || isSpecialPattern(later.route.path, earlier.route.path);
}

/** The ways to write a pattern, with each optional group present or absent, the shortest first. */
export function templatesOf(pattern: string): Omit<Place, 'route' | 'method'>[] {
  return spellOut(parse(pattern).tokens).map((tokens) => {
    const parts = tokens.map((token) =>
      token.type === 'text' ? token.value.replace(/[{}?# ]/g, encodeURIComponent) : '{}',
    );
    const shape = `/${parts.join('').replace(/^\/|\/$/g, '')}`;
    const keys = tokens.filter((token) => token.type !== 'text');
    const names = keys.map(({ name }) => name.replace(/[{}/]/g, encodeURIComponent));
    const unused = [...names];
    return { shape, keys, names, path: shape.replaceAll('{}', () => `{${unused.shift()}}`) };
  });
}

function spellOut([first, ...rest]: readonly Token[]): (Text | Key)[][] {
  if (!first) return [[]];
  const heads = first.type === 'group' ? [[], ...spellOut(first.tokens)] : [[first]];
  const tails = spellOut(rest);
  return heads.flatMap((head) => tails.map((tail) => [...head, ...tail]));
}
