import { openAsBlob } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2ServerRequest, Http2ServerResponse } from 'node:http2';
import type { AnyRouteManager } from 'one-track';
import { type HttpOptions, NodeExchange, nodeSettings } from 'one-track/internal';
import { headersOf, type NodeContext, NodeRequestContext, type Request } from './context.js';
import { write } from './write.js';

/** A request of node:http or node:http2. */
export type AnyRequest = IncomingMessage | Http2ServerRequest;

/** A response of node:http or node:http2. */
export type AnyResponse = ServerResponse | Http2ServerResponse;

/** The options of `toNode`. */
export interface NodeOptions extends HttpOptions<NodeContext> {}

/**
 * Serves a router as a request listener for node:http and node:http2, or as middleware for Express
 * and Connect. With `next`, a request that matches no route goes on to the next middleware.
 *
 * @example
 * ```js
 * import { once } from 'node:events';
 * import { createServer } from 'node:http';
 * import RouteManager from 'one-track';
 * import toNode from 'one-track-node';
 *
 * const router = new RouteManager().GET('/users/:id', ({ id }) => ({ id }));
 * const server = createServer(toNode(router)).listen(0, '127.0.0.1');
 * await once(server, 'listening');
 *
 * const response = await fetch(`http://127.0.0.1:${server.address().port}/users/7`);
 * await response.json(); // => { id: '7' }
 * ```
 */
export function toNode(
  router: AnyRouteManager,
  options: NodeOptions = {},
): (req: AnyRequest, res: AnyResponse, next?: () => void) => void {
  const serve = nodeHandler('toNode', router, options);
  return (req, res, next) => void serve(req, res, next);
}

/** `toNode` for the function `owner`. A request that is not over at once gives a promise, which never rejects. */
export function nodeHandler(
  owner: string,
  router: AnyRouteManager,
  options: NodeOptions,
): (req: AnyRequest, res: AnyResponse, next?: () => void) => Promise<void> | undefined {
  const server = nodeSettings<NodeRequestContext>(owner, router, options, openAsBlob);
  return (req, res, next) => {
    // The compatibility API of node:http2 has all that is used of node:http.
    const ctx = new NodeRequestContext(req as Request, res as ServerResponse);
    const exchange = new NodeExchange(server, ctx, headersOf(ctx.req), next !== undefined);
    const outcome = exchange.serve();
    if (outcome === undefined) return void next?.();
    if (outcome instanceof Promise) return outcome.then((answer) => write(answer, exchange));
    return write(outcome, exchange);
  };
}
