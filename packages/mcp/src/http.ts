import { createMcpHandler, ProtocolErrorCode, type Server } from '@modelcontextprotocol/server';
import {
  type Answer,
  type AnyRouteManager,
  type CallArgs,
  type Context,
  RouteError,
  RouteManager,
} from 'one-track';
import { checkOptions, checkRouter, HOP_BY_HOP, isRecord } from 'one-track/internal';
import { bodyState } from 'one-track-openapi/internal';
import { warnOfLostGuards } from './lost-guards.js';
import { HTTP_RULES, type McpOptions } from './options.js';
import { type Caller, type Connection, createServer } from './server.js';
import { toolsOf } from './tools.js';

type RequestHeaders = CallArgs[0];
type HttpContext = Context & { request?: unknown; env?: unknown; executionCtx?: unknown };

/** Headers that describe the MCP message, and would be wrong for the request that a tool makes. */
const MESSAGE_HEADER = /^(:|content-|mcp-|if-|(accept(-encoding)?|range|expect)$)/;

/**
 * Returns a router that serves the tools of `router` over MCP's Streamable HTTP transport. Mount it
 * on any path. A route is a tool if it has `meta.tool`, or if `include` accepts it.
 *
 * @example
 * ```js
 * import RouteManager from 'one-track';
 * import mcp from 'one-track-mcp';
 *
 * const shop = new RouteManager().GET('price', '/prices/:product', () => 350, { tool: true });
 * const app = new RouteManager(shop).use('/mcp', mcp(shop, { name: 'shop', version: '1.0.0' }));
 *
 * app.match('POST', '/mcp').route.path; // => '/mcp'
 * ```
 */
export function mcp(router: AnyRouteManager, options: McpOptions): RouteManager {
  checkRouter('mcp', router);
  checkOptions('mcp', options, HTTP_RULES);
  const tools = toolsOf(router, options);
  // Clients of the 2025 protocol cancel a call with a second HTTP request, which the SDK's stateless
  // handler cannot connect to the first. This has the running calls by their session and request id.
  const running = new Map<string, AbortController>();
  const checked = new WeakSet<object>();
  const factories = new WeakMap<Request, () => Server>();
  const handler = createMcpHandler(({ requestInfo }) =>
    (factories.get(requestInfo as Request) as () => Server)(),
  );

  async function endpoint(
    _params: unknown,
    headers: RequestHeaders,
    body: unknown,
    ctx: HttpContext,
  ): Promise<Response> {
    if (ctx.route && !checked.has(ctx.route)) {
      checked.add(ctx.route);
      warnOfLostGuards(tools.values(), ctx.route);
    }
    checkOrigin(headers, ctx, options.origins ?? []);
    if (ctx.method === 'POST' && bodyState(ctx, body, headers) === 'unread') {
      throw new RouteError(
        415,
        'The MCP endpoint takes application/json, and needs a body parser for it',
      );
    }
    const session = headers['mcp-session-id']?.toString();
    const keyOf = (id: unknown): string => JSON.stringify([session, id]);
    for (const { method, params } of [body].flat().filter(isRecord)) {
      if (method === 'notifications/cancelled')
        running.get(keyOf(Object(params).requestId))?.abort();
    }

    const cancel = new AbortController();
    const { signal } = ctx;
    if (signal?.aborted) cancel.abort();
    signal?.addEventListener('abort', () => cancel.abort(), { once: true });
    const request = toWebRequest(ctx.method, headers, cancel.signal);
    let challenge: Response | undefined;
    const connection: Connection = {
      caller: callerOf(headers, ctx),
      track(id) {
        // Without a session, any client could cancel the call of another by guessing its id.
        if (session) running.set(keyOf(id), cancel);
        return () => running.delete(keyOf(id));
      },
      onResponse(response) {
        challenge = challengeIn(response);
      },
    };
    factories.set(request, () => createServer(router, tools, options, connection));
    // With a parsed body, even a null one, the SDK passes this very request to the factory.
    const response = await handler.fetch(request, { parsedBody: body ?? null });
    // The id only tells one client's cancellations from another's. No session is stored.
    if (isRecord(body) && body.method === 'initialize' && response.ok) {
      response.headers.set('mcp-session-id', crypto.randomUUID());
    }
    if (!options.challenge || !isRecord(body) || body.method !== 'tools/call') return response;
    await firstChunk(response);
    if (challenge) response.body?.cancel();
    return challenge ?? response;
  }

  // The SDK responds to GET and DELETE with the 405 that clients expect, on every adapter alike.
  const method = ['POST', 'GET', 'DELETE'];
  const meta = { hidden: true, tool: false, [Symbol.for('one-track.bodyError')]: toParseError };
  return new RouteManager().register({ method, path: '/', handler: endpoint, meta });
}

/** A body that is not JSON never reaches the endpoint, so core asks the route for its error. */
function toParseError(cause: RouteError): RouteError {
  if (cause.code !== 400) return cause;
  const error = { code: ProtocolErrorCode.ParseError, message: cause.message };
  return new RouteError(400, cause.message, { body: { jsonrpc: '2.0', id: null, error }, cause });
}

/** The SDK begins an event stream at once, but the status must wait for what the tool says first. */
async function firstChunk(response: Response): Promise<void> {
  const reader = response.clone().body?.getReader();
  await reader?.read();
  reader?.cancel();
}

/** A 403 without a challenge gives the client nothing to do, so it stays a result for the model. */
function challengeIn({ status, headers }: Answer): Response | undefined {
  const challenge = String(headers['www-authenticate'] ?? (status === 401 ? 'Bearer' : ''));
  if (!challenge || (status !== 401 && status !== 403)) return undefined;
  return new Response(null, { status, headers: { 'www-authenticate': challenge } });
}

/**
 * Throws unless the web page that has sent a request may call the tools. An origin that equals the
 * Host header is not enough: with DNS rebinding, an attacker's name points at this server. That
 * cannot happen over TLS, or to `localhost` or an IP address.
 */
function checkOrigin(headers: RequestHeaders, ctx: HttpContext, origins: readonly string[]): void {
  if (headers.origin === undefined) return;
  const origin = String(headers.origin);
  if (origins.some((allowed) => allowed.toLowerCase() === origin.toLowerCase())) return;
  const urlHost = ctx.request instanceof Request ? new URL(ctx.request.url).host : undefined;
  const ownHost = (headers.host ?? headers[':authority'])?.toString() ?? urlHost;
  if (URL.canParse(origin)) {
    const { protocol, hostname, host } = new URL(origin);
    const cannotBeRebound = protocol === 'https:' || /^(localhost|[\d.]+|\[.*\])$/.test(hostname);
    if (cannotBeRebound && host === ownHost?.toLowerCase()) return;
  }
  throw new RouteError(403, `The origin ${origin} is not listed in the option origins of mcp()`);
}

/** The SDK reads only the method, the signal and these headers. The body is passed beside it. */
function toWebRequest(method: string, headers: RequestHeaders, signal: AbortSignal): Request {
  const entries = Object.entries(headers)
    .filter(([name, value]) => value !== undefined && /^(accept$|content-type$|mcp-)/.test(name))
    .map(([name, value]): [string, string] => [name, String(value)]);
  return new Request('http://localhost/', { method, headers: entries, signal });
}

function callerOf(headers: RequestHeaders, { state, env, executionCtx }: HttpContext): Caller {
  const entries = Object.entries(headers).filter(
    ([name]) => !MESSAGE_HEADER.test(name) && !HOP_BY_HOP.includes(name),
  );
  return { headers: Object.fromEntries(entries), state, env, executionCtx };
}
