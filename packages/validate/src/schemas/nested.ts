import type { StandardSchemaV1 } from '@standard-schema/spec';
import {
  indexedItems,
  isPlainObject,
  isTooDeep,
  TOO_DEEP,
  takeNested,
  Unreadable,
} from 'one-track/internal';
import type { Outline } from './outline.js';
import type { Structure } from './structure.js';

type Fields = Record<string, unknown>;

/** Gives flat fields their declared structure, or the issues of those that are past a limit. */
export type Nester = (fields: Fields) => StandardSchemaV1.Result<Fields>;

/**
 * Prepares the fields of a query or a form for their schemas. `where[min]=1` becomes an object and
 * `tag=red` an array, where the schema asks for one. In a form, an object may also be sent as JSON.
 */
export function nesterFor(outline: Outline | undefined, isForm: boolean): Nester {
  const nestable = [...(outline ?? [])].filter(
    ([, { mayBeArray, mayBeObject }]) => mayBeArray || mayBeObject,
  );
  return (given) => {
    const fields = { ...given };
    for (const [name, structure] of nestable) {
      const nested = takeNested(fields, name, outline as Outline);
      if (nested instanceof Unreadable)
        return { issues: [{ message: nested.message, path: [name] }] };
      const flat = Object.hasOwn(fields, name) ? fields[name] : undefined;
      const plain = isForm ? parseJson(flat, structure) : flat;
      const value =
        plain === undefined || nested === undefined ? (nested ?? plain) : [plain, nested].flat();
      if (isTooDeep(value)) return { issues: [{ message: TOO_DEEP, path: [name] }] };
      if (value !== undefined) fields[name] = plain === flat ? shape(value, structure) : value;
    }
    return { value: fields };
  };
}

/** A lone value and an object of indexes become an array, at any depth, where the schema has one. */
function shape(value: unknown, structure: Structure): unknown {
  const { isArray, mayBeArray, mayBeObject } = structure;
  if (!mayBeArray && !mayBeObject) return value;
  const indexed = mayBeArray && !mayBeObject && isPlainObject(value) && indexedItems(value);
  const items = Array.isArray(value) ? value : indexed || (isArray && [value]);
  if (items) return items.map((item, index) => shape(item, structure.item(index)));
  if (!isPlainObject(value)) return value;
  const entries = Object.entries(value).map(([key, inner]) => [
    key,
    shape(inner, structure.property(key)),
  ]);
  // Without a prototype, a library that copies by assignment keeps `__proto__` an ordinary key.
  return Object.setPrototypeOf(Object.fromEntries(entries), Object.getPrototypeOf(value));
}

/** An array of objects comes as one field, or as one for each item. Other strings are left as sent. */
function parseJson(sent: unknown, structure: Structure): unknown {
  const isArray = structure.isArray && structure.item(0).isObject;
  const parts = [sent].flat();
  if (!(isArray || structure.isObject) || parts.some((part) => typeof part !== 'string'))
    return sent;
  try {
    const values: unknown[] = parts.map((part) => JSON.parse(part as string));
    return values.length === 1 && (!isArray || Array.isArray(values[0])) ? values[0] : values;
  } catch {
    return sent;
  }
}
