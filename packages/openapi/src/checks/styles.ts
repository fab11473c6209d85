import { isObject, type Json, own } from '../values.js';
import { split } from './convert.js';
import type { Shape } from './shape.js';

/** How a named value is written. */
export interface Spelling {
  readonly name: string;
  readonly style: string;
  readonly explode: boolean;
  readonly shape: Shape;
}

/** Removes a value from a set of fields, and gives it as text, or as lists and objects of text. */
export type Taker = (fields: Json) => unknown;

const DELIMITERS: Json = { spaceDelimited: ' ', pipeDelimited: '|' };

/** The taker of a path parameter or a header. */
export function inlineTaker({ name, style, explode, shape }: Spelling, isHeader: boolean): Taker {
  const comma = isHeader ? /[ \t]?,[ \t]*/ : ',';
  const isSpread = explode && shape.types.has('object');
  const lead = style === 'label' ? '.' : style !== 'matrix' ? '' : isSpread ? ';' : `;${name}=`;
  const separator = explode && lead ? lead : comma;
  return (fields) => {
    const value = take(fields, name);
    if (typeof value !== 'string') return isHeader ? unpack(value, comma, shape, explode) : value;
    if (style === 'matrix' && value === `;${name}`) return unpack('', separator, shape, explode);
    if (!value.startsWith(lead)) return new Unreadable(`must begin with "${lead}"`);
    const text = value.slice(lead.length);
    // OpenAPI 3.0.3 wrote the items of any label with dots, and later releases with commas.
    const hasDots = style === 'label' && !text.includes(',') && !shape.item(0).types.has('number');
    return unpack(text, hasDots ? '.' : separator, shape, explode);
  };
}

/** The taker of a query parameter, a cookie or a form's field. `claimed` has the others' names. */
export function fieldTaker(
  { name, style, explode, shape }: Spelling,
  claimed: ReadonlySet<string>,
): Taker {
  const isNested = shape.types.has('object') || shape.types.has('array');
  const isSpread = explode && style !== 'deepObject' && shape.types.has('object');
  return (fields) => {
    const nested = isNested ? takeBracketed(fields, name, claimed) : undefined;
    const plain =
      isSpread && shape.properties().has(name) && !isObject(own(fields, name))
        ? undefined
        : take(fields, name);
    if (nested !== undefined) return plain === undefined ? nested : [plain, nested].flat();
    if (plain === undefined)
      return isSpread ? takeSpread(fields, { name, shape }, claimed) : undefined;
    if (explode || style === 'deepObject') return plain;
    return unpack(plain, DELIMITERS[style] ?? ',', shape, false);
  };
}

/** Stands in for a value that is not written as it must be. */
export class Unreadable {
  constructor(readonly message: string) {}
}

/** Removes a field and gives its value. */
export function take(fields: Json, name: string): unknown {
  const value = own(fields, name);
  if (value !== undefined) delete fields[name];
  return value;
}

/** Splits delimited text into the list or object that the shape asks for. */
function unpack(
  value: unknown,
  separator: string | RegExp,
  shape: Shape,
  hasPairs: boolean,
): unknown {
  const isList = shape.types.has('array');
  if (isList && Array.isArray(value)) {
    return value.flatMap((item) => (typeof item === 'string' ? split(item, separator) : [item]));
  }
  if (typeof value !== 'string' || shape.collectionFormat) return value;
  if (!isList && !shape.types.has('object')) return value;
  const parts = split(value, separator);
  if (parts.length < 2 && shape.mayBeScalar) return value;
  if (isList) return parts;
  const pairs = hasPairs
    ? parts.map((part) => part.split(/=(.*)/s, 2))
    : parts.flatMap((part, index) => (index % 2 ? [] : [[part, parts[index + 1]]]));
  if (pairs.every(([, text]) => text !== undefined)) return Object.fromEntries(pairs);
  return new Unreadable('must have a value for each key');
}

/** An object whose properties are fields of their own. An open one takes all that are unclaimed. */
function takeSpread(
  fields: Json,
  { name, shape }: Pick<Spelling, 'name' | 'shape'>,
  claimed: ReadonlySet<string>,
): Json | undefined {
  const properties = shape.properties();
  const isOpen = properties.size === 0 || shape.others() !== undefined;
  const isFree = (key: string): boolean =>
    key === name || !(claimed.has(key) || claimed.has(key.split('[', 1)[0] as string));
  const keys = Object.keys(fields).filter((key) => (isOpen || properties.has(key)) && isFree(key));
  return keys.length ? Object.fromEntries(keys.map((key) => [key, take(fields, key)])) : undefined;
}

/** What `name[a][b]=…` and `name[]=…` spell. */
function takeBracketed(fields: Json, name: string, claimed: ReadonlySet<string>): unknown {
  const start = `${name}[`;
  const top: Json = Object.create(null);
  for (const field of Object.keys(fields)) {
    if (!field.startsWith(start) || !field.endsWith(']') || claimed.has(field)) continue;
    const keys = [name, ...field.slice(start.length, -1).split('][')];
    const isList = keys.at(-1) === '';
    if (isList) keys.pop();
    const last = keys.pop() as string;
    const parent = keys.reduce(objectAt, top);
    const value = take(fields, field);
    parent[last] = last in parent ? [parent[last], value].flat() : isList ? [value].flat() : value;
  }
  return top[name];
}

/** A key that is given both text and properties becomes a list of the two, so neither is lost. */
function objectAt(parent: Json, key: string): Json {
  const earlier = parent[key];
  const latest = Array.isArray(earlier) ? earlier.at(-1) : earlier;
  if (isObject(latest) && Object.getPrototypeOf(latest) === null) return latest;
  const object: Json = Object.create(null);
  parent[key] = earlier === undefined ? object : [earlier, object].flat();
  return object;
}
