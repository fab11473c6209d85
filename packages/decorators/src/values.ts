import { isRecord } from 'one-track/internal';

/** What passes between a user's own functions, whose types only they know. */
// biome-ignore lint/suspicious/noExplicitAny: a decorator cannot type the method that it stands on
export type Untyped = any;

/** A class, whatever its constructor takes. */
export type Class = abstract new (...args: Untyped[]) => object;

/** Whether a value is an object that is not an array. */
export const isObject = isRecord as (value: unknown) => value is Record<string, Untyped>;

/** Whether a value is an object of fields, and not a file, bytes or an array. */
export function hasFields(value: unknown): value is Record<string, Untyped> {
  return Object.prototype.toString.call(value) === '[object Object]';
}
