import type { Json, Shape } from 'one-track-validate/internal';
import { isObject, own, split, takeNested, Unreadable } from 'one-track-validate/internal';
import type { RawSplitter } from './encoded.js';

/** Removes a value from a set of fields, and returns it as a string, or as arrays and objects of strings. */
export type Extractor = (fields: Json, raw?: RawSplitter) => unknown;

const DELIMITERS: Json = { spaceDelimited: ' ', pipeDelimited: '|' };

/** The extractor of a path parameter or a header. */
export function inlineExtractor(parameter: Json, shape: Shape): Extractor {
  const { name, style, explode } = parameter;
  const isHeader = parameter.in === 'header';
  const comma = isHeader ? /[ \t]?,[ \t]*/ : ',';
  const isSpread = explode && shape.types.has('object');
  const lead = style === 'label' ? '.' : style !== 'matrix' ? '' : isSpread ? ';' : `;${name}=`;
  const separator = explode && lead ? lead : comma;
  return (fields, raw) => {
    const value = take(fields, name);
    if (typeof value !== 'string') return isHeader ? unpack(value, comma, shape, explode) : value;
    if (style === 'matrix' && value === `;${name}`) return unpack('', separator, shape, explode);
    if (!value.startsWith(lead)) return new Unreadable(`must begin with "${lead}"`);
    const text = value.slice(lead.length);
    // OpenAPI 3.0.3 wrote the items of any label with dots, and later releases with commas.
    const hasDots = style === 'label' && !text.includes(',') && !shape.item(0).types.has('number');
    const splitRaw = (): string[] | undefined =>
      (separator === ',' ? raw?.(name, value, separator) : undefined)?.map((item, index) =>
        index === 0 ? item.slice(lead.length) : item,
      );
    return unpack(text, hasDots ? '.' : separator, shape, explode, splitRaw);
  };
}

/** The extractor of a query parameter, a cookie or a form's field. `claimed` has the others' names. */
export function fieldExtractor(field: Json, shape: Shape, claimed: ReadonlySet<string>): Extractor {
  const { name, style, explode } = field;
  const isNested = shape.types.has('object') || shape.types.has('array');
  const isSpread = explode && style !== 'deepObject' && shape.types.has('object');
  const separator: string = DELIMITERS[style] ?? ',';
  const isFree = (key: string): boolean =>
    key === name || !(claimed.has(key) || claimed.has(key.split('[', 1)[0] as string));

  /** An object whose properties are fields of their own. An open one takes all that are unclaimed. */
  function takeSpread(fields: Json): Json | undefined {
    const properties = shape.properties();
    const isOpen = properties.size === 0 || shape.others() !== undefined;
    const isOwn = (key: string): boolean => isOpen || properties.has(key);
    const keys = Object.keys(fields).filter((key) => isOwn(key) && isFree(key));
    if (keys.length === 0) return undefined;
    return Object.fromEntries(keys.map((key) => [key, take(fields, key)]));
  }

  return (fields, raw) => {
    const nested = isNested ? takeNested(fields, name, claimed) : undefined;
    if (nested instanceof Unreadable) return nested;
    const plain =
      isSpread && shape.properties().has(name) && !isObject(own(fields, name))
        ? undefined
        : take(fields, name);
    if (nested !== undefined) return plain === undefined ? nested : [plain, nested].flat();
    if (plain === undefined) return isSpread ? takeSpread(fields) : undefined;
    if (explode || style === 'deepObject') return plain;
    return unpack(plain, separator, shape, false, (text) => raw?.(name, text, separator));
  };
}

/** Removes a field and returns its value. */
export function take(fields: Json, name: string): unknown {
  const value = own(fields, name);
  if (value !== undefined) delete fields[name];
  return value;
}

/** Splits a delimited string into the array or object that the shape asks for. */
function unpack(
  value: unknown,
  separator: string | RegExp,
  shape: Shape,
  hasPairs: boolean,
  splitRaw?: (text: string) => string[] | undefined,
): unknown {
  const splitItems = (text: string): string[] => splitRaw?.(text) ?? split(text, separator);
  const isList = shape.types.has('array');
  if (isList && Array.isArray(value)) {
    return value.flatMap((item) => (typeof item === 'string' ? splitItems(item) : [item]));
  }
  if (typeof value !== 'string' || shape.collectionFormat) return value;
  if (!isList && !shape.types.has('object')) return value;
  const parts = splitItems(value);
  if (parts.length < 2 && shape.takesAsScalar(value)) return value;
  if (isList) return parts;
  const pairs = hasPairs
    ? parts.map((part) => part.split(/=(.*)/s, 2))
    : parts.flatMap((part, index) => (index % 2 ? [] : [[part, parts[index + 1]]]));
  if (pairs.every(([, text]) => text !== undefined)) return Object.fromEntries(pairs);
  // Some clients encode only some of the separators.
  if (splitRaw) return unpack(value, separator, shape, hasPairs);
  return new Unreadable('must have a value for each key');
}
