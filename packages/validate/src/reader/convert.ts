import { isObject, mapValues, own } from './json.js';
import { indexedItems, Unreadable } from './nested-fields.js';
import { NUMBER, type Shape } from './shape.js';

/** What stands between the items of each Swagger `collectionFormat`. */
const SEPARATORS: Readonly<Record<string, string>> = { csv: ',', ssv: ' ', tsv: '\t', pipes: '|' };

/**
 * What becomes of a string. `eager` prefers a number or a boolean, as OpenAPI's parameters do.
 * `cautious` leaves a string that the schema may take as it is. `structure` leaves every string.
 */
export type Conversion = 'eager' | 'cautious' | 'structure';

/** Converts the strings in a value to the declared types. What does not fit is left for validation. */
export function convert(
  value: unknown,
  shape: Shape | undefined,
  wanted: Conversion = 'eager',
): unknown {
  if (!shape || value === undefined) return value;
  const how = shape.readsStrings ? 'structure' : wanted;
  if (how !== 'eager' && !Array.isArray(value) && !isObject(value)) {
    if (shape.isOpen || (typeof value === 'string' && shape.takesAsString(value))) return value;
  }
  const items = shape.types.has('array') ? asItems(value, shape) : undefined;
  if (items) return items.map((item, index) => convert(item, shape.item(index), how));
  if (typeof value === 'string') return how === 'structure' ? value : convertText(value, shape);
  if (!isObject(value)) return value;
  const object = mapValues(value, (inner, key) => convert(inner, shape.property(key), how));
  // Without a prototype, a library that copies by assignment keeps `__proto__` an ordinary key.
  return how === 'eager' ? object : Object.setPrototypeOf(object, Object.getPrototypeOf(value));
}

/** Parses a form field that holds JSON. An array comes as one part, or as a part for each item. */
export function parseParts(parts: unknown[], shape: Shape): unknown {
  try {
    const values: unknown[] = parts.map((part) => JSON.parse(part as string));
    const isWhole = values.length === 1 && (Array.isArray(values[0]) || !shape.types.has('array'));
    return isWhole ? values[0] : values;
  } catch {
    return new Unreadable('must be JSON');
  }
}

/** The value or else its default. An object also gets the defaults of its own properties. */
export function withDefaults(value: unknown, shape: Shape): unknown {
  if (value === undefined) {
    return shape.default === undefined ? undefined : convert(structuredClone(shape.default), shape);
  }
  if (!isObject(value)) return value;
  const missing = [...shape.properties()].flatMap(([name, inner]) =>
    inner.default === undefined || own(value, name) !== undefined
      ? []
      : [[name, withDefaults(undefined, inner)]],
  );
  return { ...value, ...Object.fromEntries(missing) };
}

/** The items of a delimited string. An empty string has none. */
export function split(text: string, separator: string | RegExp): string[] {
  return text === '' ? [] : text.split(separator);
}

function asItems(value: unknown, shape: Shape): unknown[] | undefined {
  const separator = SEPARATORS[shape.collectionFormat ?? ''];
  if (typeof value === 'string' && separator) return split(value, separator);
  if (Array.isArray(value)) {
    // `t[0]=a&t[]=b` comes as an object of indexes among the other items.
    const item = shape.item(0);
    if (!value.some(isObject) || item.types.has('array') || mayBeMap(item) || item.types.size === 0)
      return value;
    return value.flatMap((one) => (isObject(one) && indexedItems(one)) || [one]);
  }
  if (isObject(value)) {
    const isItem = !shape.types.has('object') && shape.item(0).types.has('object');
    return mayBeMap(shape) ? undefined : (indexedItems(value) ?? (isItem ? [value] : undefined));
  }
  const isScalar = typeof value === 'string' ? shape.takesAsScalar(value) : shape.mayBeScalar;
  return value === null || isScalar ? undefined : [value];
}

/** Where an object with any keys is allowed, `a[0]=x` may be meant as one. */
function mayBeMap(shape: Shape): boolean {
  return shape.types.has('object') && (shape.properties().size === 0 || !!shape.others());
}

function convertText(text: string, shape: Shape): unknown {
  const { types } = shape;
  if ((types.has('integer') || types.has('number')) && NUMBER.test(text)) {
    const number = Number(text);
    // Where a string is allowed too, `007` is better kept as it is.
    const isKept = types.has('string') && String(number) !== text && shape.takesAsString(text);
    if (Number.isFinite(number) && !isKept) return number;
  }
  if (types.has('boolean') && (text === 'true' || text === 'false')) return text === 'true';
  const mayBeNull = types.has('null') && !types.has('string');
  return mayBeNull && (text === '' || text === 'null') ? null : text;
}
