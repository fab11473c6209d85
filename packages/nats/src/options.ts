import { inspect } from 'node:util';
import type { NatsConnection } from '@nats-io/nats-core';
import type { AnyRouteManager } from 'one-track';

/** What an option must be, in words and as a check. */
export interface Rule {
  is: string;
  accepts(value: unknown): boolean;
  required?: true;
}

/** A whole number in a range. */
export function whole(min: number, max = Number.MAX_SAFE_INTEGER, unit = ''): Rule {
  const range = max === Number.MAX_SAFE_INTEGER ? `${min} or more` : `from ${min} to ${max}`;
  return {
    is: `a whole number${unit}, ${range}`,
    accepts: (value) => Number.isInteger(value) && Number(value) >= min && Number(value) <= max,
  };
}

/** A time. The default bound is the longest that a timer can wait. */
export function milliseconds(min: number, max = 2 ** 31 - 1): Rule {
  return whole(min, max, ' of milliseconds');
}

/** A service's name, which becomes part of subjects, stream names and so folder names. */
export const NAME: Rule = {
  is: 'a plain subject token: 1 to 64 letters, digits, "-" or "_"',
  accepts: (value) => typeof value === 'string' && /^[\w-]{1,64}$/.test(value),
  required: true,
};

/** A callback. */
export const FUNCTION: Rule = { is: 'a function', accepts: (value) => typeof value === 'function' };

/** Whether a value is an object with fields, as opposed to `null` or an array. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Throws on an option that is unknown, missing or wrong, and names it. */
export function checkOptions(owner: string, options: unknown, rules: Record<string, Rule>): void {
  const known = Object.keys(rules).join(', ');
  if (!isRecord(options)) {
    throw new TypeError(`${owner} takes its options as { ${known} }, not ${show(options)}`);
  }
  const unknown = Object.keys(options).find((name) => !Object.hasOwn(rules, name));
  if (unknown) throw new TypeError(`${owner} has no option "${unknown}"; it has ${known}`);
  for (const [name, rule] of Object.entries(rules)) {
    const value = options[name];
    if (value === undefined ? rule.required : !rule.accepts(value)) {
      throw new TypeError(`${owner}: the option ${name} must be ${rule.is}, not ${show(value)}`);
    }
  }
}

/** Catches swapped arguments, and a `connect()` that was not awaited. */
export function checkConnection(owner: string, nc: NatsConnection): void {
  if (typeof nc?.request !== 'function') {
    throw new TypeError(`${owner} needs a NATS connection, as \`await connect()\` gives it`);
  }
}

/** Catches swapped arguments, which would otherwise fail every call. */
export function checkRouter(owner: string, router: AnyRouteManager): void {
  if (typeof router?.match !== 'function') {
    throw new TypeError(`${owner} needs a RouteManager as its first argument`);
  }
}

function show(value: unknown): string {
  return inspect(value, { depth: 0, maxStringLength: 80, breakLength: Infinity });
}
