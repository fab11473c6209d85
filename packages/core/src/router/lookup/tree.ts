import type { Key } from 'path-to-regexp';
import {
  capture,
  captureFirst,
  isSpecialCase,
  type PathValues,
  segmentsOf,
} from '../paths/capture.js';
import { type Form, isWildcard, MIXED, PARAM, type Segment, WILDCARD } from '../paths/pattern.js';
import { foldCase, type RequestPath } from '../paths/text.js';
import type { Match, Route } from '../types/route.js';

/** A route as the lookup needs it. */
export interface Matchable {
  readonly route: Route;
  readonly forms: readonly Form[];
  /** Wins against equally specific routes, whatever their method. */
  readonly overrides: boolean;
}

/** One form of a route, at its place in a tree. */
export interface Leaf extends Omit<Matchable, 'overrides'> {
  readonly form: Form;
  /** Whether reaching the leaf settles the match and its values. */
  readonly isSettled: boolean;
  /** Decides between equally specific leaves: the lower wins, then the earlier. */
  readonly precedence: number;
}

/** The routes that share their first segments. Its fields are in order of specificity. */
export class Branch {
  /** Routes that end here. */
  ends: Leaf[] | undefined = undefined;
  literals: Map<string, Branch> | undefined = undefined;
  /** All mixed segments share one branch, so that later segments decide between them. */
  mixed: Branch | undefined = undefined;
  param: Branch | undefined = undefined;
  /** Routes whose next segment holds a wildcard. */
  wildcards: Leaf[] | undefined = undefined;
}

/** Adds each form of a route to a tree. A `folded` tree holds its literals in lower case. */
export function addRoute(
  root: Branch,
  entry: Matchable,
  precedence: number,
  folded: boolean,
): void {
  const { route, forms } = entry;
  for (const [index, form] of forms.entries()) {
    const isSettled =
      form.segments.every(isPlain) &&
      !(folded && form.sensitive) &&
      !forms.slice(0, index).some((preferred) => mayOverlap(preferred, form));
    addLeaf(root, { route, form, forms, isSettled, precedence }, folded);
  }
}

function addLeaf(root: Branch, leaf: Leaf, folded: boolean): void {
  let branch = root;
  for (const segment of leaf.form.segments) {
    if (typeof segment === 'string') {
      branch = literalBranch(branch, folded ? foldCase(segment) : segment);
    } else if (segment === MIXED) {
      branch = branch.mixed ??= new Branch();
    } else if (segment === PARAM) {
      branch = branch.param ??= new Branch();
    } else {
      branch.wildcards = inserted(branch.wildcards, leaf);
      return;
    }
  }
  branch.ends = inserted(branch.ends, leaf);
}

function literalBranch(parent: Branch, text: string): Branch {
  parent.literals ??= new Map();
  const branch = parent.literals.get(text) ?? new Branch();
  parent.literals.set(text, branch);
  return branch;
}

function isPlain(segment: Segment, index: number, { length }: readonly Segment[]): boolean {
  return (
    typeof segment === 'string' ||
    segment === PARAM ||
    (segment === WILDCARD && index === length - 1)
  );
}

function mayOverlap(a: Form, b: Form): boolean {
  return a.segments.length === b.segments.length || [...a.segments, ...b.segments].some(isWildcard);
}

function inserted(leaves: Leaf[] | undefined, leaf: Leaf): Leaf[] {
  if (!leaves) return [leaf];
  const usual = leaves.findLastIndex((other) => compare(other, leaf) <= 0) + 1;
  const general = leaves.findIndex((other, index) => index < usual && isShadowed(leaf, other));
  const at = general < 0 ? usual : general;
  const special = leaves.slice(at).filter((other) => isShadowed(other, leaf));
  const rest = leaves.slice(at).filter((other) => !special.includes(other));
  return [...leaves.slice(0, at), ...special, leaf, ...rest];
}

/** Whether a route could never run if it came after another, as a special case of it. */
function isShadowed(leaf: Leaf, by: Leaf): boolean {
  return leaf.precedence <= by.precedence && isSpecialCase(leaf.forms, by.forms);
}

function compare(a: Leaf, b: Leaf): number {
  const length = Math.max(a.form.segments.length, b.form.segments.length);
  for (let index = 0; index < length; index++) {
    const difference = rank(a.form.segments[index]) - rank(b.form.segments[index]);
    if (difference) return difference;
  }
  return a.precedence - b.precedence;
}

/** After a wildcard, any further segment is more specific than none. */
function rank(segment: Segment | undefined): number {
  return typeof segment === 'string' ? 0 : (segment ?? 5);
}

/**
 * Finds the most specific route, backing out of dead ends. `key` is the path's key as the tree
 * spells it, and `slash` the offset of the slash that begins the next segment.
 */
export function walk(
  branch: Branch,
  path: RequestPath,
  key: string,
  slash: number,
): Match | undefined {
  if (slash === key.length) return branch.ends && firstMatch(branch.ends, path);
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
    (slash + 1 < key.length ? branch.wildcards && firstMatch(branch.wildcards, path) : undefined)
  );
}

function firstMatch(leaves: readonly Leaf[], path: RequestPath): Match | undefined {
  for (const { route, form, forms, isSettled } of leaves) {
    const params = isSettled ? cutValues(form, path) : capture(form, path);
    if (!params) continue;
    if (isSettled || forms[0] === form) return { route, params };
    // The most specific form chose the route; the pattern's own preference chooses the values.
    return { route, params: captureFirst(forms, path) as PathValues };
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
