// A schema may report an issue for each value and each missing key, and each issue repeats its path.
// So the size of a value decides whether it is safe to gather them all.
import { isObject, type Json } from './json.js';
import type { Shape } from './shape.js';

/** A recursive schema would overflow the stack on a value that is nested much deeper. */
export const MAX_DEPTH = 100;

/** The message for a value that is nested too deeply. */
export const TOO_DEEP = `must not be nested more than ${MAX_DEPTH} levels deep`;

/** Past this size, validation stops at the first issue. */
export const LARGE = 1000;

const LONG_KEY = 100;

/** How many values a value holds. One with a long key is large, and one that is too deep infinite. */
export function sizeOf(value: unknown, depth = MAX_DEPTH): number {
  if (typeof value !== 'object' || value === null) return 1;
  let size = depth === 0 ? Infinity : 1;
  if (Array.isArray(value)) {
    for (const item of value) if (size < Infinity) size += sizeOf(item, depth - 1);
    return size;
  }
  // The first test is only a shortcut for the second.
  if (value.constructor !== Object && !isObject(value)) return 1;
  for (const key in value) {
    const inner = (value as Json)[key];
    if (key.length > LONG_KEY) size += LARGE;
    if (size < Infinity) size += typeof inner === 'object' ? sizeOf(inner, depth - 1) : 1;
  }
  return size;
}

/** Whether arrays and plain objects are nested in a value more deeply than a schema can follow. */
export function isTooDeep(value: unknown): boolean {
  return sizeOf(value) === Infinity;
}

/** Whether a value is too large for all its issues to be gathered. */
export function isLarge(value: unknown): boolean {
  return sizeOf(value) > LARGE;
}

/** Counts the values and the missing required keys. Under a long key, each counts several times. */
export function weightOf(value: unknown, shape: Shape | undefined, each = 1): number {
  const sum = (weights: number[]): number => weights.reduce((all, one) => all + one, 0);
  if (Array.isArray(value)) {
    return each + sum(value.map((item, index) => weightOf(item, shape?.item(index), each)));
  }
  if (!isObject(value)) return each;
  const missing = (shape?.possible ?? [])
    .filter(({ required }) => Array.isArray(required))
    .map(({ required }) => required.filter((key: string) => !Object.hasOwn(value, key)).length);
  const inner = Object.keys(value).map((key) =>
    weightOf(value[key], shape?.property(key), each + Math.floor(key.length / LONG_KEY)),
  );
  // An object that has the keys of one branch of a union is not charged for the others.
  return each * (1 + (missing.includes(0) ? 0 : sum(missing))) + sum(inner);
}
