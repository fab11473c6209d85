import { isObject, mapValues, own } from '../values.js';
import type { Shape } from './shape.js';

/** What stands between the items of each Swagger `collectionFormat`. */
const SEPARATORS: Readonly<Record<string, string>> = { csv: ',', ssv: ' ', tsv: '\t', pipes: '|' };

const NUMBER = /^[+-]?(\d+(\.\d+)?|\.\d+)(e[+-]?\d+)?$/i;

/** Gives the text in a value the types of its shape. What does not fit is left for the check. */
export function convert(value: unknown, shape: Shape | undefined): unknown {
  if (!shape) return value;
  const items = shape.types.has('array') ? asItems(value, shape) : undefined;
  if (items) return items.map((item, index) => convert(item, shape.item(index)));
  if (typeof value === 'string') return convertText(value, shape.types);
  if (!isObject(value)) return value;
  return mapValues(value, (inner, key) =>
    convert(inner, shape.properties().get(key) ?? shape.others()),
  );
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

/** The items of a delimited text. An empty text has none. */
export function split(text: string, separator: string | RegExp): string[] {
  return text === '' ? [] : text.split(separator);
}

function asItems(value: unknown, shape: Shape): unknown[] | undefined {
  const separator = SEPARATORS[shape.collectionFormat ?? ''];
  if (typeof value === 'string' && separator) return split(value, separator);
  if (Array.isArray(value)) return value;
  if (value === null || shape.mayBeScalar) return undefined;
  if (!isObject(value)) return [value];
  // As `tags[0]=a&tags[1]=b` is read, and as qs gives a long list.
  const isIndexed = Object.keys(value).every((key) => /^\d+$/.test(key));
  return isIndexed && !shape.types.has('object') ? Object.values(value) : undefined;
}

function convertText(text: string, types: ReadonlySet<string>): unknown {
  if ((types.has('integer') || types.has('number')) && NUMBER.test(text)) {
    const number = Number(text);
    // Where text is allowed too, `007` is better kept as it is.
    if (types.has('string') ? String(number) === text : Number.isFinite(number)) return number;
  }
  if (types.has('boolean') && (text === 'true' || text === 'false')) return text === 'true';
  return types.has('null') && !types.has('string') && (text === '' || text === 'null')
    ? null
    : text;
}
