/** What passes between a user's own functions, whose types only they know. */
// biome-ignore lint/suspicious/noExplicitAny: a decorator cannot type the method that it stands on
export type Untyped = any;

/** A class, whatever its constructor takes. */
export type Class = abstract new (...args: Untyped[]) => object;

/** Whether a value is an object that is not an array. */
export function isObject(value: unknown): value is Record<string, Untyped> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Whether a value is an object of fields, and not a file, bytes or an array. */
export function hasFields(value: unknown): value is Record<string, Untyped> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

/** Throws if an object has a key that is not one of `known`. */
export function refuseUnknown(given: object, known: readonly string[], what: string): void {
  const key = Object.keys(given).find((name) => !known.includes(name));
  if (key !== undefined) throw new TypeError(`Unknown ${what} "${key}". Use ${known.join(', ')}`);
}

/** Runs `action`, and says where it was in the message of whatever it throws. */
export function within<Result>(place: string, action: () => Result): Result {
  try {
    return action();
  } catch (cause) {
    throw new TypeError(`${place}: ${cause instanceof Error ? cause.message : cause}`, { cause });
  }
}
