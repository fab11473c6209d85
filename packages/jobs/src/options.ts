import type { AnyRouteManager } from 'one-track';
import { isRecord, isRouter, type Rule } from 'one-track/internal';

/** The rule for an integer in a range. */
export function integer(min: number, max = Number.MAX_SAFE_INTEGER, unit = ''): Rule {
  const range = max === Number.MAX_SAFE_INTEGER ? `${min} or more` : `from ${min} to ${max}`;
  return {
    is: `a whole number${unit}, ${range}`,
    accepts: (value) => Number.isInteger(value) && Number(value) >= min && Number(value) <= max,
  };
}

/** The rule for a duration. The default bound is the longest that a timer can wait. */
export function milliseconds(min: number, max = 2 ** 31 - 1): Rule {
  return integer(min, max, ' of milliseconds');
}

/** The longest `delay`, in milliseconds. */
export const LONGEST_DELAY: number = 10 * 365 * 24 * 3600 * 1000;

/** A queue's name, which every store can use in names of its own. */
export const NAME: Rule = {
  is: '1 to 64 letters, digits, "-" or "_"',
  accepts: (value) => typeof value === 'string' && /^[\w-]{1,64}$/.test(value),
  required: true,
};

/** The rules for QueueOptions. */
export const QUEUE_RULES: Record<'headers', Rule> = {
  headers: {
    is: 'an object, or a function that returns one',
    accepts: (value) => isRecord(value) || Array.isArray(value) || typeof value === 'function',
  },
};

/** `defineApp` reads the names of the options of `work` here, to reject a misspelt one at start-up. */
export const WORK_OPTIONS: symbol = Symbol.for('one-track.work-options');

/** Catches swapped arguments, which would otherwise fail every call. */
export function checkRouter(owner: string, router: AnyRouteManager): void {
  if (!isRouter(router)) {
    throw new TypeError(`${owner} needs a RouteManager as its first argument`);
  }
}
