import { RequestContext } from 'one-track/internal';
import type { FetchContext } from './options.js';

/** The `ctx` of a request that came through `toFetch`. */
export class FetchRequestContext extends RequestContext implements FetchContext {
  declare request: Request;
  declare rawBody: Uint8Array | undefined;
  declare env: FetchContext['env'];
  declare executionCtx: FetchContext['executionCtx'];

  constructor(request: Request, env: unknown, executionCtx: unknown) {
    super(request.method.toUpperCase(), targetOf(request.url));
    this.transport = 'http';
    this.request = request;
    this.rawBody = undefined;
    this.env = env;
    this.executionCtx = executionCtx;
  }
}

/** A request's headers as an object. */
export function headersOf(request: Request): Record<string, string> {
  const headers: Record<string, string> = {};
  request.headers.forEach((value, name) => {
    headers[name] = value;
  });
  return headers;
}

/** The path and query. A Request's URL is already normalised, so it need not be parsed again. */
function targetOf(url: string): string {
  const start = url.startsWith('http') ? url.indexOf('/', 8) : -1;
  if (start > 0 && !url.includes('#')) return url.slice(start);
  const { pathname, search } = new URL(url);
  return pathname + search;
}
