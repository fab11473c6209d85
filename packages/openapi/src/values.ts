import { isPlainObject } from 'one-track/internal';

/** A part of a document. Its fields are checked where they are read. */
// biome-ignore lint/suspicious/noExplicitAny: documents come from files, in three versions
export type Json = Record<string, any>;

/** Whether a value is an object literal, as opposed to an array, a file or another instance. */
export const isObject = isPlainObject as (value: unknown) => value is Json;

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
  return Object.fromEntries(
    Object.entries(object).filter(([key, value]) => value !== undefined && test(key)),
  );
}

/** Whether a field is a vendor's extension. */
export function isExtension(key: string): boolean {
  return key.startsWith('x-');
}

/** Puts off work until its result is first asked for. A failure is not remembered. */
export function lazy<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}

/** What the user's own code gives and takes: a context of any transport, a thrown value, a controller. */
// biome-ignore lint/suspicious/noExplicitAny: so that plain JavaScript style and Koa's types both fit
export type Untyped = any;
