/** Whether a value is an object literal, as opposed to an array, a function or an instance. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  // Asking for depth, not for Object.prototype, also accepts objects from another realm.
  return (
    prototype === Object.prototype ||
    prototype === null ||
    Object.getPrototypeOf(prototype) === null
  );
}

/** Whether a value is an object of any class, other than an array. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Names a wrong value briefly, for an error message. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 80));
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return 'an array';
  if (value instanceof Promise) return 'a promise (await it first)';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** Whether a value is an Error, also one from another realm, such as a test runner's sandbox. */
export function isError(value: unknown): value is Error {
  return value instanceof Error || Object.prototype.toString.call(value) === '[object Error]';
}

/** What was thrown as an Error. Any other value is described in the message, and is the `cause`. */
export function toError(thrown: unknown): Error {
  return isError(thrown) ? thrown : new Error(describeThrown(thrown), { cause: thrown });
}

function describeThrown(thrown: unknown): string {
  const message = isRecord(thrown) ? thrown.message : thrown;
  if (typeof message === 'string') return message;
  try {
    return JSON.stringify(thrown) ?? describeValue(thrown);
  } catch {
    return describeValue(thrown);
  }
}

/** Runs `action`, and puts `subject` in front of the message of whatever it throws. */
export function naming<T>(subject: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    throw new TypeError(`${subject}: ${toError(cause).message}`, { cause });
  }
}

/** Returns a string unchanged, or throws an error that says what it was meant to be. */
export function checkString(what: string, value: unknown): string {
  if (typeof value === 'string') return value;
  throw new TypeError(`The ${what} must be a string, not ${describeValue(value)}`);
}

/** Whether `await` would wait for this value. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function';
}

// Control characters other than tabs and line ends, and those that reorder what follows them.
const UNSAFE = /(?![\t\n]|\r\n)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

/** Text that cannot steer a terminal. The escapes are JSON's, so that JSON keeps its value. */
export function printable(text: string): string {
  return text.replace(
    UNSAFE,
    (unsafe) => `\\u${unsafe.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Values by name, where a repeated name gives an array. */
export type Fields<Value> = Record<string, Value | Value[]>;

/** Pairs as an object, in which a repeated name gives an array. */
export function gatherFields<Value>(
  entries: Iterable<[name: string, value: Value]>,
): Fields<Value> {
  // Without a prototype, `__proto__` and `constructor` are names like any other.
  const fields: Fields<Value> = Object.create(null);
  for (const [name, value] of entries) {
    const earlier = fields[name];
    if (Array.isArray(earlier)) earlier.push(value);
    else fields[name] = earlier === undefined ? value : [earlier, value];
  }
  return fields;
}
