import type { AnyInput, ClientOptions } from '../types.js';
import { appendFields } from './fields.js';
import { fillPattern } from './path.js';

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
}

/** Builds a request from the arguments of a client's method. */
export async function prepare(
  method: string,
  pattern: string,
  { params, query, headers: own, body, signal }: AnyInput,
  common: ClientOptions['headers'],
): Promise<Outgoing> {
  const search = `${appendFields(new URLSearchParams(), query)}`;
  let path = fillPattern(pattern, params as Record<string, unknown> | undefined);
  if (search) path += (path.includes('?') ? '&' : '?') + search;

  const headers: Outgoing['headers'] = {};
  for (const given of [typeof common === 'function' ? await common() : common, own]) {
    for (const [name, value] of given instanceof Headers ? given : Object.entries(given ?? {})) {
      if (value === undefined) delete headers[name.toLowerCase()];
      else headers[name.toLowerCase()] = `${value}`;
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
  signal?.throwIfAborted();
  return { method: method.toUpperCase(), path, headers, payload, body, signal };
}

/** Strings, streams and the platform's tagged types (bytes, files, forms) are sent as they are. */
function toPayload(body: unknown): unknown {
  if (
    typeof body === 'string' ||
    Symbol.toStringTag in Object(body) ||
    Symbol.asyncIterator in Object(body)
  )
    return body;
  let hasFile = false;
  const json = JSON.stringify(body, (_key, value) => {
    hasFile ||= value instanceof Blob;
    return value;
  });
  return hasFile ? appendFields(new FormData(), body) : json;
}
