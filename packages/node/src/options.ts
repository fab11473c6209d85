import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2ServerRequest, Http2ServerResponse } from 'node:http2';
import type { Context } from 'one-track';
import type { HttpOptions } from 'one-track/internal';

/** A request of node:http or node:http2. */
export type AnyRequest = IncomingMessage | Http2ServerRequest;

/** A response of node:http or node:http2. */
export type AnyResponse = ServerResponse | Http2ServerResponse;

/** The `ctx` of a request that came through `toNode`. On HTTP/2, give it that module's two types. */
export interface NodeContext<Req = IncomingMessage, Res = ServerResponse> extends Context {
  req: Req;
  res: Res;
  /** The body's bytes as they arrived, for verifying a signature. A body parser that ran first has them. */
  rawBody: Uint8Array | undefined;
  signal: AbortSignal;
}

/** The options of `toNode`. */
export interface NodeOptions extends HttpOptions<NodeContext> {}
