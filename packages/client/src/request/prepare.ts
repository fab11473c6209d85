import type { AnyInput, ClientOptions } from '../types.js';
import { fillPattern, withSearch } from './path.js';
import { appendFields, checkFields, toText, typeName, unsendable } from './values.js';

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
