import { isPlainObject } from 'one-track/internal';

/** A schema, or another part of a document. Its fields are validated where they are read. */
// biome-ignore lint/suspicious/noExplicitAny: documents come from files, in three versions
export type Json = Record<string, any>;

/** Whether a value is an object literal, as opposed to an array, a file or another instance. */
export const isObject: (value: unknown) => value is Json = isPlainObject;

/** A field that is the object's own, so that a name such as `constructor` finds nothing. */
export function own(object: Json | undefined, key: string): Json[string] {
  return object && Object.hasOwn(object, key) ? object[key] : undefined;
}

/** A copy with each value replaced. */
export function mapValues(
  object: Json | undefined,
  change: (value: Json[string], key: string) => unknown,
): Json {
  const entries = Object.entries(object ?? {});
  return Object.fromEntries(entries.map(([key, value]) => [key, change(value, key)]));
}

/** A copy with the fields that are set and whose names pass the test. */
export function pick(object: Json, test: (key: string) => boolean = () => true): Json {
  const copy = {};
  for (const key of Object.keys(object)) {
    if (object[key] !== undefined && test(key)) put(copy, key, object[key]);
  }
  return copy;
}

/** Sets a field. Unlike plain assignment, it keeps `__proto__` an ordinary key. */
export function put(object: Json, key: string, value: unknown): void {
  const attributes = { writable: true, enumerable: true, configurable: true };
  if (key === '__proto__') Object.defineProperty(object, key, { ...attributes, value });
  else object[key] = value;
}

/** Whether a field is a vendor's extension. */
export function isExtension(key: string): boolean {
  return key.startsWith('x-');
}
