// Writes values into a URL in the styles of OpenAPI. validation/styles.ts reads them back.
import { isObject } from 'one-track-validate/internal';
import type { DeclaredParameter } from './declared.js';

const DELIMITERS: Readonly<Record<string, string>> = {
  spaceDelimited: '%20',
  pipeDelimited: '|',
  tabDelimited: '%09',
};

/** The string for a path parameter, before percent-encoding. */
export function toPathValue(
  value: unknown,
  { name = '', style = 'simple', explode = false }: Partial<DeclaredParameter> = {},
): string {
  if (style === 'json') return JSON.stringify(value);
  const hasPairs = explode && isObject(value);
  const prefix = style === 'label' ? '.' : style !== 'matrix' ? '' : hasPairs ? ';' : `;${name}=`;
  const items = hasPairs
    ? Object.entries(value).map(([key, inner]) => `${key}=${toText(inner)}`)
    : itemsOf(value);
  const delimiter = decodeURIComponent(DELIMITERS[style] ?? ',');
  return prefix + items.join(explode && prefix ? prefix : delimiter);
}

/** The percent-encoded `name=value` pairs for a query parameter. */
export function toQueryPairs(
  value: unknown,
  { name, style, explode }: Pick<DeclaredParameter, 'name' | 'style' | 'explode'>,
): string[] {
  if (style === 'json') return nestedPairs(name, JSON.stringify(value));
  if (style === 'deepObject') return nestedPairs(name, value);
  if (explode) {
    const entries = isObject(value) ? Object.entries(value) : [[name, value] as const];
    return entries.flatMap(([key, inner]) => nestedPairs(key, inner));
  }
  const items = itemsOf(value).map(encode);
  return [`${encode(name)}=${items.join(DELIMITERS[style] ?? ',')}`];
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
