import type { NatsConnection } from '@nats-io/nats-core';
import type { AnyRouteManager } from 'one-track';
import { isRouter, type Rule } from 'one-track/internal';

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

/** A service's name, which becomes part of subjects, stream names and so folder names. */
export const NAME: Rule = {
  is: 'a plain subject token: 1 to 64 letters, digits, "-" or "_"',
  accepts: (value) => typeof value === 'string' && /^[\w-]{1,64}$/.test(value),
  required: true,
};

/** Catches swapped arguments, and a `connect()` that was not awaited. */
export function checkConnection(owner: string, nc: NatsConnection): void {
  if (typeof nc?.request !== 'function') {
    throw new TypeError(`${owner} needs a NATS connection, the result of \`await connect()\``);
  }
}

/** Catches swapped arguments, which would otherwise fail every call. */
export function checkRouter(owner: string, router: AnyRouteManager): void {
  if (!isRouter(router)) {
    throw new TypeError(`${owner} needs a RouteManager as its first argument`);
  }
}
