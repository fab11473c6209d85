// Query strings and forms write nested values with brackets: `where[price][max]=5` and `tag[]=a`.
import { isPlainObject } from 'one-track/internal';
import { MAX_DEPTH, TOO_DEEP } from './size.js';

type Fields = Record<string, unknown>;

/** The most bracketed fields that one value may be written with. */
const MAX_NESTED_FIELDS = 10_000;

/** Stands in for a value that is not written as it must be. */
export class Unreadable {
  constructor(readonly message: string) {}
}

/**
 * Removes the fields `name[…]` and returns the value that they spell, or `undefined` if there are
 * none. Its objects have no prototype, so `__proto__` is a key like any other. An index stays a key
 * too, so a large one costs nothing: see `indexedItems`. A field that is itself declared is left.
 */
export function takeNested(
  fields: Fields,
  name: string,
  declared: { has(name: string): boolean },
): unknown {
  const start = `${name}[`;
  const names = Object.keys(fields).filter(
    (field) => field.startsWith(start) && field.endsWith(']') && !declared.has(field),
  );
  if (names.length === 0) return undefined;
  const values = names.map((field) => fields[field]);
  for (const field of names) delete fields[field];
  if (names.length > MAX_NESTED_FIELDS) {
    return new Unreadable(`must not have more than ${MAX_NESTED_FIELDS} fields`);
  }
  const top: Fields = Object.create(null);
  for (const [index, field] of names.entries()) {
    const keys = [name, ...field.slice(start.length, -1).split('][', MAX_DEPTH + 1)];
    if (keys.length > MAX_DEPTH + 1) return new Unreadable(TOO_DEEP);
    const isList = keys.at(-1) === '';
    if (isList) keys.pop();
    const last = keys.pop() as string;
    const parent = keys.reduce(objectAt, top);
    const value = values[index];
    parent[last] = last in parent ? [parent[last], value].flat() : isList ? [value].flat() : value;
  }
  return top[name];
}

/** The items of an object whose keys are all indexes, as in `tag[0]=a&tag[1]=b`. Gaps are closed. */
export function indexedItems(object: Fields): unknown[] | undefined {
  return Object.keys(object).every((key) => /^\d+$/.test(key)) ? Object.values(object) : undefined;
}

/** A key that is given both a string and properties becomes an array of the two, so neither is lost. */
function objectAt(parent: Fields, key: string): Fields {
  const earlier = parent[key];
  const latest = Array.isArray(earlier) ? earlier.at(-1) : earlier;
  if (isPlainObject(latest) && Object.getPrototypeOf(latest) === null) return latest;
  const object: Fields = Object.create(null);
  parent[key] = earlier === undefined ? object : [earlier, object].flat();
  return object;
}
