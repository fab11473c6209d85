// Writes values into a URL in the styles of OpenAPI. validation/styles.ts reads them back.
import { COLLECTION_FORMAT, isObject, type Json, own } from 'one-track-validate/internal';
import { isJson } from '../validation/media-type.js';

/** By OpenAPI's `style`, and by Swagger's `collectionFormat`. */
const DELIMITERS = {
  spaceDelimited: '%20',
  pipeDelimited: '|',
  ssv: '%20',
  pipes: '|',
  tsv: '%09',
};

/** The string for a path parameter or a header, before percent-encoding. */
export function toPathValue(value: unknown, parameter: Json = {}): string {
  const { name, style, explode, delimiter } = styleOf(parameter);
  if (style === 'json') return JSON.stringify(value);
  const hasPairs = explode && isObject(value);
  const prefix = style === 'label' ? '.' : style !== 'matrix' ? '' : hasPairs ? ';' : `;${name}=`;
  const items = hasPairs
    ? Object.entries(value).map(([key, inner]) => `${key}=${toText(inner)}`)
    : itemsOf(value);
  return prefix + items.join(explode && prefix ? prefix : decodeURIComponent(delimiter));
}

/** The percent-encoded `name=value` pairs for a query parameter. */
export function toQueryPairs(value: unknown, parameter: Json = {}): string[] {
  const { name, style, explode, delimiter } = styleOf(parameter);
  if (style === 'json') return nestedPairs(name, JSON.stringify(value));
  if (style === 'deepObject') return nestedPairs(name, value);
  if (explode) {
    const entries = isObject(value) ? Object.entries(value) : [[name, value] as const];
    return entries.flatMap(([key, inner]) => nestedPairs(key, inner));
  }
  return [`${encode(name)}=${itemsOf(value).map(encode).join(delimiter)}`];
}

/** How a Parameter Object says that its value is written. JSON `content` is the style `json`. */
function styleOf({ name, in: location, content, schema, style, explode }: Json): Json {
  if (isJson(Object.keys(content ?? {})[0] ?? '')) return { name, style: 'json' };
  const delimiter = own(DELIMITERS, schema?.[COLLECTION_FORMAT]) ?? own(DELIMITERS, style);
  explode ??= location === 'query' && (style ?? 'form') === 'form' && !delimiter;
  return { name, style, explode, delimiter: delimiter ?? ',' };
}

/** An array of scalars repeats the name. Anything deeper uses brackets, as in `where[min]=1`. */
function nestedPairs(name: string, value: unknown): string[] {
  if (value === undefined) return [];
  if (isScalar(value)) return [`${encode(name)}=${encode(toText(value))}`];
  const repeats = Array.isArray(value) && value.every(isScalar);
  return Object.entries(value as object).flatMap(([key, inner]) =>
    nestedPairs(repeats ? name : `${name}[${key}]`, inner),
  );
}

function itemsOf(value: unknown): string[] {
  return (isObject(value) ? Object.entries(value).flat() : [value].flat()).map(toText);
}

function isScalar(value: unknown): boolean {
  return typeof value !== 'object' || value === null;
}

function toText(value: unknown): string {
  return isScalar(value) ? String(value ?? '') : JSON.stringify(value);
}

/** Unlike `encodeURIComponent`, this does not throw on half of a surrogate pair. */
function encode(text: string): string {
  return new URLSearchParams({ '': text }).toString().slice(1);
}
