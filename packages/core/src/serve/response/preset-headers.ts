// The headers that steps and the host's middleware set before there is a response.
import { type HeaderMap, mergeHeaders, toHeaderMap } from '../../base/headers.js';

type Value = number | string | string[];

/** Preset headers by their lower-case names. */
export type Presets = Record<string, Value | undefined>;

/** Holds preset headers, as Node's response does. */
export interface HeaderStore {
  readonly headersSent?: boolean;
  getHeaderNames(): string[];
  getHeaders(): Presets;
  getHeader(name: string): Value | undefined;
  setHeader(name: string, value: Value): unknown;
  removeHeader(name: string): void;
}

/** The store of a transport whose host has none. */
export function memoryStore(): HeaderStore {
  const headers = new Map<string, Value>();
  return {
    getHeaderNames: () => [...headers.keys()],
    getHeaders: () => Object.fromEntries(headers),
    getHeader: (name) => headers.get(name),
    setHeader: (name, value) => headers.set(name, value),
    removeHeader: (name) => headers.delete(name),
  };
}

/** Adds preset headers to a response's own, which win. */
export function addPresets(headers: HeaderMap, store: HeaderStore): void {
  Object.assign(headers, mergeHeaders(toHeaderMap(store.getHeaders()), headers));
}

/** Headers that describe the body which an error replaces. */
const BODY_HEADERS =
  /^(content-(type|length|encoding|disposition|range)|etag|last-modified|location)$/;

/** Without these, a browser could not show the error to a page of another origin. */
const CORS_HEADERS = /^(access-control-|vary$)/;

/**
 * Removes what steps set for a response that an error replaces. A 4xx keeps all but the headers of
 * the body. A 5xx keeps only CORS headers, and `upstream`: those that were set before the router.
 */
export function resetHeaders(
  store: HeaderStore,
  status: number,
  upstream: Presets = Object.create(null),
): void {
  const names = new Set([...Object.keys(store.getHeaders()), ...Object.keys(upstream)]);
  for (const name of names) {
    const describesBody = BODY_HEADERS.test(name);
    if (!describesBody && (status < 500 || CORS_HEADERS.test(name))) continue;
    const value = describesBody ? undefined : upstream[name];
    if (value === undefined) store.removeHeader(name);
    else store.setHeader(name, value);
  }
}

/** The headers that are set now. Cookies are copied, because `cookies` adds to their array in place. */
export function copyHeaders(store: HeaderStore): Presets | undefined {
  let headers: Presets | undefined;
  // Usually there are none, and asking for the names is cheaper than `getHeaders`.
  for (const name of store.getHeaderNames()) {
    const value = store.getHeader(name);
    headers ??= Object.create(null) as Presets;
    headers[name] = Array.isArray(value) ? [...value] : value;
  }
  return headers;
}
