import type { NodeHeaders, NodeResponse } from './message.js';

/** Headers that describe the body which an error replaces. */
const BODY_HEADERS =
  /^(content-(type|length|encoding|disposition|range)|etag|last-modified|location)$/;

/** Without these, a browser could not show the error to a page of another origin. */
const CORS_HEADERS = /^(access-control-|vary$)/;

const NO_HEADERS: NodeHeaders = Object.freeze(Object.create(null));

/**
 * Removes what steps set for a response that an error replaces. A 4xx keeps all but the headers of
 * the body. A 5xx keeps only CORS headers, and `upstream`: those that were set before the router.
 */
export function resetHeaders(res: NodeResponse, status: number, upstream: NodeHeaders): void {
  const names = new Set([...Object.keys(res.getHeaders()), ...Object.keys(upstream)]);
  for (const name of names) {
    const describesBody = BODY_HEADERS.test(name);
    if (!describesBody && (status < 500 || CORS_HEADERS.test(name))) continue;
    const value = describesBody ? undefined : upstream[name];
    if (value === undefined) res.removeHeader(name);
    else res.setHeader(name, value);
  }
}

/** The headers that are set now. Cookies are copied, because `cookies` adds to their array in place. */
export function copyHeaders(res: NodeResponse): NodeHeaders {
  // Usually there are none, and asking for the names is cheaper.
  if (res.getHeaderNames().length === 0) return NO_HEADERS;
  const headers = res.getHeaders();
  const cookies = headers['set-cookie'];
  if (Array.isArray(cookies)) headers['set-cookie'] = [...cookies];
  return headers;
}
