import { compile } from 'path-to-regexp';
import { describeValue, isPlainObject, isRecord, naming } from '../../base/values.js';
import { captureFirst, type PathValues } from './capture.js';
import { type Form, joinPaths, parsePattern } from './pattern.js';
import { ESCAPED_SLASH, readRequestPath } from './text.js';

type UrlScalar = string | number | bigint | boolean;
type UrlValue = UrlScalar | readonly UrlScalar[] | null | undefined;

/** The query of a URL that `url` builds. */
export interface UrlOptions {
  /** Fields, where an array repeats its key, or a query string that is already encoded. */
  query?: object | string;
  /** Writes the fields in another form, as `qs.stringify` does. */
  stringify?(query: object): string;
}

/** What follows the route in a call of `url`: values by name or by position, then options. */
export type UrlArguments =
  | [params?: object, options?: UrlOptions]
  | UrlValue[]
  | [...values: UrlValue[], options: UrlOptions];

/** Builds a URL from a pattern. Throws if the pattern would not read the same values from it. */
export function buildUrl(pattern: string, args: UrlArguments): string {
  return naming(`Cannot build a URL for ${pattern}`, () => {
    const forms = parsePattern(joinPaths('', pattern), true);
    const [params, { query, stringify = stringifyQuery }] = readArguments(forms[0] as Form, args);
    const querystring = typeof query === 'object' && query ? stringify(query) : query;
    return withQuery(fillPath(forms, params), querystring ?? '');
  });
}

/** Writes values into the first form that has them all. */
export function fillPath(forms: readonly Form[], params: Record<string, unknown>): string {
  const has = ({ name }: { name: string }): boolean =>
    Object.hasOwn(params, name) && params[name] !== undefined && params[name] !== null;
  const form = forms.find(({ keys }) => keys.every(has));
  if (!form) {
    const missing = forms.at(-1)?.keys.filter((key) => !has(key)) ?? [];
    throw new TypeError(`No value for ${missing.map(({ name }) => `"${name}"`).join(', ')}`);
  }
  const values: PathValues = {};
  for (const { type, name } of form.keys) {
    const value = params[name];
    values[name] = type === 'param' ? toUrlString(name, value) : toSegments(name, value);
  }
  const tokens = form.tokens.map((token) =>
    token.type === 'text' ? { ...token, value: encodeLiteral(token.value) } : token,
  );
  const path = compile({ tokens })(values) || '/';
  const readBack = captureFirst(forms, readRequestPath(path));
  // A browser resolves `.` and `..`, and reads what follows a leading `//` as a host.
  if (/^\/\/|\/\.\.?(\/|$)/.test(path) || JSON.stringify(readBack) !== JSON.stringify(values)) {
    throw new RangeError(
      `The values ${JSON.stringify(values)} would not match back: the route would read other values from that URL`,
    );
  }
  return path;
}

/** Appends a query string, escaping only what cannot stand in a URL. */
export function withQuery(url: string, querystring: string): string {
  const query = querystring
    .replace(/^\?/, '')
    .replace(/[^!-~]+|["#<>]/g, (unsafe) =>
      new URLSearchParams({ '': unsafe }).toString().slice(1),
    );
  return query ? `${url}${url.includes('?') ? '&' : '?'}${query}` : url;
}

function readArguments({ keys }: Form, args: unknown[]): [Record<string, unknown>, UrlOptions] {
  const [first, second] = args;
  if (isRecord(first)) {
    // `url('cup', { id, query })` gives the options beside the params.
    const holdsOptions = isPlainObject(first) && keys.every(({ name }) => name !== 'query');
    const stringify = typeof first.stringify === 'function' ? first.stringify : undefined;
    const beside = holdsOptions ? { query: first.query, stringify } : {};
    const values = Object.fromEntries(keys.map(({ name }) => [name, ownOrGetter(first, name)]));
    return [values, (second ?? beside) as UrlOptions];
  }
  const options = isPlainObject(args.at(-1)) ? (args.at(-1) as UrlOptions) : undefined;
  const given = options ? args.slice(0, -1) : args;
  const isArray = given.length === 1 && Array.isArray(first) && keys[0]?.type !== 'wildcard';
  const values = isArray ? first : given;
  if (values.slice(keys.length).some((value) => value !== undefined && value !== null)) {
    throw new TypeError(`${values.length} values were given for ${keys.length} parameters`);
  }
  return [Object.fromEntries(keys.map(({ name }, index) => [name, values[index]])), options ?? {}];
}

/** A model's getters count as values; what every object inherits does not. */
function ownOrGetter(params: Record<string, unknown>, name: string): unknown {
  return name in Object.prototype && !Object.hasOwn(params, name) ? undefined : params[name];
}

function toUrlString(name: string, value: unknown): string {
  const isScalar = ['string', 'bigint', 'boolean'].includes(typeof value) || Number.isFinite(value);
  if (!isScalar)
    throw new TypeError(`"${name}" must be text or a number, not ${describeValue(value)}`);
  if (value === '')
    throw new RangeError(
      `An empty "${name}" would not match back: a path parameter cannot be empty`,
    );
  return String(value);
}

function toSegments(name: string, value: unknown): string[] {
  const segments: unknown[] = typeof value === 'string' ? value.split('/') : [value].flat();
  return segments.map((segment) => toUrlString(name, segment));
}

function encodeLiteral(text: string): string {
  const encoded = text.split(ESCAPED_SLASH).map(encodeURI).join('%2F');
  return encoded.replace(/[?#]/g, encodeURIComponent);
}

function stringifyQuery(query: object): string {
  const pairs: string[] = [];
  const fields = query instanceof URLSearchParams ? [...query] : Object.entries(query);
  for (const [key, field] of fields) {
    for (const value of [field].flat()) {
      if (value === undefined) continue;
      if (isPlainObject(value) || Array.isArray(value)) {
        throw new TypeError(
          `The query field "${key}" is nested; pass a stringify such as qs.stringify`,
        );
      }
      const text = value instanceof Date ? value.toISOString() : String(value ?? '');
      pairs.push(`${encodeURIComponent(key)}=${encodeURIComponent(text)}`);
    }
  }
  return pairs.join('&');
}
