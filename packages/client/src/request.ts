import type { AnyInput, ClientOptions } from './types.js';

/** A request as every target takes it. */
export interface Outgoing {
  method: string;
  /** With its query string. */
  path: string;
  /** With lower-case names. */
  headers: Record<string, string>;
  /** As it is sent: JSON is a string, and a value with files in it is a form. */
  payload: BodyInit | undefined;
  /** The value that `payload` is the JSON of, or else the payload itself. */
  body: unknown;
  signal: AbortSignal | undefined;
  /** Whether the caller wants the whole response, whatever its status. */
  isRaw?: boolean;
}

/** Builds a request from the arguments of a client's method. */
export async function prepare(
  method: string,
  pattern: string,
  { params, query, headers: own, body, signal }: AnyInput,
  common: ClientOptions['headers'],
): Promise<Outgoing> {
  const search = `${appendFields(new URLSearchParams(), query)}`;
  const path = withSearch(fillPattern(pattern, params as Record<string, unknown>), search);

  const headers: Outgoing['headers'] = {};
  for (const given of [typeof common === 'function' ? await common() : common, own]) {
    if (!(given instanceof Headers)) checkFields('headers', given);
    for (const [name, value] of given instanceof Headers ? given : Object.entries(given ?? {})) {
      if (value === undefined || value === null) delete headers[name.toLowerCase()];
      else headers[name.toLowerCase()] = toText(name, value);
    }
  }

  const payload = toPayload(body) as BodyInit | undefined;
  // Only whoever writes a form knows the boundary that belongs in its content type.
  if (payload instanceof FormData) {
    delete headers['content-type'];
    body = payload;
  } else if (payload !== body) {
    headers['content-type'] ??= 'application/json';
  }
  // React Native's signals have no `throwIfAborted`.
  if (signal?.aborted) throw signal.reason;
  return { method: method.toUpperCase(), path, headers, payload, body, signal };
}

// An escaped character, a parameter or wildcard with its quoted or plain name, or any character.
const TOKEN = /\\(.)|([:*])(?:"(.+?)"|([$_\p{IDS}][$\p{IDC}]*))|./gu;

/**
 * Writes params into a pattern, and drops each optional group that lacks one. `RouteManager.url`
 * does the same, but it needs the router's parser, which is larger than this whole client.
 */
export function fillPattern(pattern: string, params: Record<string, unknown> = {}): string {
  const tokens = pattern.matchAll(TOKEN);

  function fillGroup(isOptional: boolean): string {
    let path = '';
    let isComplete = true;
    for (const [token, escaped, kind, quoted, name = quoted] of tokens) {
      if (token === '}') break;
      if (!name) {
        path += token === '{' ? fillGroup(true) : escaped ? encodeURIComponent(escaped) : token;
        continue;
      }
      const value = serialized(params[name]) ?? [];
      const segments =
        kind === ':' ? [value] : Array.isArray(value) ? value : toText(name, value).split('/');
      const text = segments.map((segment) => encodeURIComponent(toText(name, segment))).join('/');
      if (isOptional && !text && value !== '') {
        isComplete = false;
      } else if (/\/\.{0,2}\//.test(`/${text}/`)) {
        // An empty segment, `.` or `..` would send the request to another route.
        throw new TypeError(`The parameter "${name}" of ${pattern} is missing, empty, "." or ".."`);
      }
      path += text;
    }
    return isComplete ? path : '';
  }

  return fillGroup(false).replace(/^\/?/, '/');
}

/** Adds a query string to a path, which may have one already. */
export function withSearch(path: string, search: string | undefined): string {
  return search ? path + (path.includes('?') ? '&' : '?') + search : path;
}

/** The types that `fetch` sends as they are. By name, as they may come from another realm. */
const BODY_TYPES = /(String|Blob|File|Params|FormData|Buffer|DataView|.Array|Stream)$/;

/** A value with a file in it becomes a form, and any other that is no body already becomes JSON. */
function toPayload(body: unknown): unknown {
  if (
    BODY_TYPES.test(typeName(body)) ||
    body instanceof FormData ||
    Symbol.asyncIterator in Object(body)
  )
    return body;
  let hasFile = false;
  const json = JSON.stringify(body, function (key, value) {
    hasFile ||= value instanceof Blob;
    // JSON would write null for NaN and for an invalid Date.
    if (typeof value === 'number' && !Number.isFinite(value))
      throw unsendable(key || 'body', value);
    checkFields(key || 'body', value ?? this[key]);
    return value;
  });
  return hasFile ? appendFields(new FormData(), body) : json;
}

/** The name of a value's built-in type, such as `Map`. For a class of one's own it is `Object`. */
function typeName(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** What JSON would write in place of a value: a string for a Date. */
function serialized(value: unknown): unknown {
  return Object(value).toJSON?.() ?? value;
}

/** The error for a value in whose place the route would get another, or none. */
function unsendable(name: string, value: unknown): TypeError {
  const type = typeName(value);
  return new TypeError(
    `The ${/Number|Date/.test(type) ? value : type} in "${name}" cannot be sent`,
  );
}

/** Throws for an object whose content is not in its fields, such as a Map, a Promise or bytes. */
function checkFields(name: string, value: unknown): void {
  if (typeof value !== 'object' || /^(Null|Object|Array|Blob|File|FileList)$/.test(typeName(value)))
    return;
  if (ArrayBuffer.isView(value) || Object.keys(value as object).length === 0)
    throw unsendable(name, value);
}

/** A value as a path, a query or a header holds it. */
function toText(name: string, value: unknown): string {
  const text = `${value}`;
  if (typeof value === 'function' || (typeof value === 'object' && text.includes('[object ')))
    throw unsendable(name, value);
  return text;
}

function isNested(value: unknown): boolean {
  return value !== null && typeof serialized(value) === 'object' && !(value instanceof Blob);
}

/**
 * Appends a value's fields to a query string or a form. An array of scalars repeats the name.
 * Anything deeper uses brackets, as in `where[min]=1`.
 */
function appendFields<Fields extends URLSearchParams | FormData>(
  fields: Fields,
  value: unknown,
  name = '',
): Fields {
  if (value === undefined || value === null) return fields;
  if (!isNested(value)) {
    if (value && !name) throw unsendable('query', value);
    const isUpload = value instanceof Blob && fields instanceof FormData;
    fields.append(name, isUpload ? (value as never) : toText(name, serialized(value)));
    return fields;
  }
  if (!(value instanceof URLSearchParams)) checkFields(name || 'query', value);
  const repeats = Array.isArray(value) && !value.some(isNested);
  for (const [key, inner] of value instanceof URLSearchParams ? value : Object.entries(value)) {
    appendFields(fields, inner, repeats ? name : name ? `${name}[${key}]` : key);
  }
  return fields;
}
