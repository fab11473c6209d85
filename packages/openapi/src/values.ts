/** A part of a document. Its fields are checked where they are read. */
// biome-ignore lint/suspicious/noExplicitAny: documents come from files, in three versions
export type Json = Record<string, any>;

/** Whether a value is an object literal, as opposed to an array, a file or another instance. */
export function isObject(value: unknown): value is Json {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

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

/** Names a wrong value briefly, for an error message. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 80));
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return 'an array';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** Runs `action`, and puts `subject` in front of the message of whatever it throws. */
export function naming<T>(subject: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    throw new Error(`${subject}: ${(cause as Error).message}`, { cause });
  }
}
