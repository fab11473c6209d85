import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import type { Context } from 'one-track';
import { basePathOf, RequestContext } from 'one-track/internal';

/** A request, with what Express, Connect and their body parsers may have put on it. */
export type Request = IncomingMessage & { originalUrl?: string; body?: unknown };

/** The `ctx` of a request that came through `toNode`. On HTTP/2, give it that module's two types. */
export interface NodeContext<Req = IncomingMessage, Res = ServerResponse> extends Context {
  req: Req;
  res: Res;
  /** The body's bytes as they arrived, for verifying a signature. A body parser that ran first has them. */
  rawBody: Uint8Array | undefined;
  signal: AbortSignal;
}

/** Makes the `NodeContext` of one request. */
export class NodeRequestContext extends RequestContext implements NodeContext {
  declare req: Request;
  declare res: ServerResponse;
  declare rawBody: Uint8Array | undefined;

  constructor(req: Request, res: ServerResponse) {
    super(req.method as string, targetOf(req.url as string));
    this.transport = 'http';
    this.req = req;
    this.res = res;
    this.rawBody = undefined;
    const { originalUrl } = req;
    if (originalUrl !== undefined && originalUrl !== req.url)
      this.basePath = basePathOf(originalUrl, this.path);
  }
}

/** A request's headers, without the pseudo-headers of HTTP/2, so that both versions look alike. */
export function headersOf({ headers, httpVersionMajor }: Request): IncomingHttpHeaders {
  if (httpVersionMajor < 2) return headers;
  const real = Object.entries(headers).filter(([name]) => !name.startsWith(':'));
  return { host: headers[':authority'] as string, ...Object.fromEntries(real) };
}

/** The path and query. A request that was meant for a proxy has a whole URL in their place. A fragment is dropped. */
function targetOf(url: string): string {
  const target = url.includes('#') ? url.slice(0, url.indexOf('#')) : url;
  return target.startsWith('/') ? target : target.replace(/^\w+:\/\/[^/?]*\/?/, '/');
}
