import { isObject, mapValues, own } from './json.js';
import { indexedItems, Unreadable } from './nested-fields.js';
import { NUMBER, type Shape } from './shape.js';

/** What stands between the items of each Swagger `collectionFormat`. */
const SEPARATORS: Readonly<Record<string, string>> = { csv: ',', ssv: ' ', tsv: '\t', pipes: '|' };

/**
 * How much to convert. `eager` prefers a number or a boolean to a string, as OpenAPI's parameters do.
 * `structure` makes arrays and leaves every string.
 */
export type Conversion = 'eager' | 'structure';

/** Converts the strings in a value to the declared types. What does not fit is left for validation. */
export function convert(
  value: unknown,
  shape: Shape | undefined,
  how: Conversion = 'eager',
): unknown {
  if (!shape || value === undefined) return value;
  const isEager = how === 'eager';
  if (!isEager && shape.isOpen && !Array.isArray(value) && !isObject(value)) return value;
  const items = shape.types.has('array') ? asItems(value, shape) : undefined;
  if (items) return items.map((item, index) => convert(item, shape.item(index), how));
  if (typeof value === 'string') return isEager ? convertText(value, shape) : value;
  if (!isObject(value)) return value;
  const object = mapValues(value, (inner, key) => convert(inner, shape.property(key), how));
  // Without a prototype, a library that copies by assignment keeps `__proto__` an ordinary key.
  return isEager ? object : Object.setPrototypeOf(object, Object.getPrototypeOf(value));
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
  if (Array.isArray(value)) return value;
  if (isObject(value)) {
    // Where an object with any keys is allowed too, `a[0]=x` may be meant as one.
    const mayBeMap =
      shape.types.has('object') && (shape.properties().size === 0 || shape.others() !== undefined);
    const isItem = !shape.types.has('object') && shape.item(0).types.has('object');
    return mayBeMap ? undefined : (indexedItems(value) ?? (isItem ? [value] : undefined));
  }
  const isScalar = typeof value === 'string' ? shape.takesAsScalar(value) : shape.mayBeScalar;
  return value === null || isScalar ? undefined : [value];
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
  return types.has('null') && !types.has('string') && (text === '' || text === 'null')
    ? null
    : text;
}
