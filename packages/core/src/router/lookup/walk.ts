import type { Key } from 'path-to-regexp';
import { capture, captureFirst, type PathValues, segmentsOf } from '../paths/capture.js';
import type { Form } from '../paths/pattern.js';
import type { RequestPath } from '../paths/request-path.js';
import type { Branch, Leaf } from './tree.js';

/** A route with the values that a path gives it. */
export interface Hit<Route> {
  route: Route;
  params: PathValues;
}

/**
 * Finds the most specific route, backing out of dead ends. `key` is the path's key as the tree
 * spells it, and `slash` the offset of the slash that begins the next segment.
 */
export function walk<Route>(
  branch: Branch<Route>,
  path: RequestPath,
  key: string,
  slash: number,
): Hit<Route> | undefined {
  if (slash === key.length) return branch.ends && firstHit(branch.ends, path);
  const end = segmentEnd(key, slash);
  const literal = branch.literals?.get(key.slice(slash + 1, end));
  let hit = literal && walk(literal, path, key, end);
  if (!hit && end > slash + 1) {
    hit =
      (branch.mixed && walk(branch.mixed, path, key, end)) ??
      (branch.param && walk(branch.param, path, key, end));
  }
  // A wildcard needs at least one character.
  return (
    hit ??
    (slash + 1 < key.length ? branch.wildcards && firstHit(branch.wildcards, path) : undefined)
  );
}

function firstHit<Route>(
  leaves: readonly Leaf<Route>[],
  path: RequestPath,
): Hit<Route> | undefined {
  for (const { route, form, check } of leaves) {
    if (!check) return { route, params: cutValues(form, path) };
    const params = capture(form, path);
    if (!params) continue;
    // The most specific form chose the route; the pattern's own preference chooses the values.
    return {
      route,
      params: check[0] === form ? params : (captureFirst(check, path) as PathValues),
    };
  }
  return undefined;
}

function cutValues({ segments, keys }: Form, { key, text }: RequestPath): PathValues {
  const params: PathValues = {};
  let slash = 0;
  for (let index = 0, taken = 0; taken < keys.length; index++) {
    const end = segmentEnd(key, slash);
    if (typeof segments[index] !== 'string') {
      const { name, type } = keys[taken++] as Key;
      params[name] =
        type === 'param'
          ? text.slice(slash + 1, end)
          : segmentsOf(key, text, slash + 1, key.length);
    }
    slash = end;
  }
  return params;
}

function segmentEnd(key: string, slash: number): number {
  const next = key.indexOf('/', slash + 1);
  return next < 0 ? key.length : next;
}
