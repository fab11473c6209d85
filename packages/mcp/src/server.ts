import { Buffer } from 'node:buffer';
import {
  type CallToolResult,
  type ListToolsResult,
  ProtocolError,
  ProtocolErrorCode,
  Server,
  type Transport,
} from '@modelcontextprotocol/server';
import {
  type Answer,
  type AnyRouteManager,
  type Call,
  type Context,
  errorAnswer,
  respond,
} from 'one-track';
import { RequestContext, report } from 'one-track/internal';
import type { ServerOptions } from './options.js';
import { toResult } from './result.js';
import type { Tool } from './tools.js';

/** The `ctx` of a route that is a tool. Use it as `new RouteManager<CallArgs<ToolContext>>()`. */
export interface ToolContext extends Context {
  /** Set only in a tool call. */
  mcp?: {
    /** The name of the tool. */
    readonly tool: string;
    /** The `_meta` of the call, as the client sent it. */
    readonly meta: Readonly<Record<string, unknown>>;
    /** Tells a client that asked for it how far the call is. `progress` must grow each time. */
    progress(progress: number, total?: number, message?: string): void;
  };
}

/** What a transport knows about the caller: the request headers, and further fields for `ctx`. */
export type Caller = Pick<Call, 'headers'> &
  Partial<Pick<Context, 'state'>> &
  Record<string, unknown>;

/** A transport's side of one stdio connection or one HTTP request. */
export interface Connection {
  readonly caller: Caller;
  /** Is told of each tool call as it begins, and returns the function to call when it is over. */
  track(id: unknown, tool: string): () => void;
  onResponse?(response: Answer): void;
}

/** The official clients take 10 MiB on stdio. A page is no smaller, since some read only the first. */
const MAX_PAGE_BYTES = 9 * 1024 * 1024;

/** The low-level server. `McpServer` would validate the arguments before the route's guards run. */
class ToolServer extends Server {
  override async connect(transport: Transport): Promise<void> {
    // Some clients send null for no arguments. The SDK calls this listener first, and would reject that.
    transport.onmessage = (message) => {
      if ('params' in message && message.params?.arguments === null) message.params.arguments = {};
    };
    await super.connect(transport);
  }
}

/** Creates an SDK server for one connection. */
export function createServer(
  router: AnyRouteManager,
  tools: ReadonlyMap<string, Tool>,
  options: ServerOptions,
  { caller, track, onResponse }: Connection,
): Server {
  const { name, version } = options;
  const server = new ToolServer({ name, version }, { capabilities: { tools: {} } });
  server.setRequestHandler('tools/list', ({ params }) => pageOf(tools, params?.cursor));
  server.setRequestHandler('tools/call', async ({ params }, { mcpReq }) => {
    const tool = tools.get(params.name);
    if (!tool)
      throw new ProtocolError(ProtocolErrorCode.InvalidParams, `Unknown tool: ${params.name}`);
    // The SDK also aborts its signal when the connection closes after a complete result.
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    if (mcpReq.signal.aborted) abort();
    mcpReq.signal.addEventListener('abort', abort);
    let progressToken = mcpReq._meta?.progressToken;
    const progress = (progress: number, total?: number, message?: string): void => {
      if (progressToken === undefined) return;
      const params = { progressToken, progress, total, message };
      // It fails only if the client has left.
      mcpReq.notify({ method: 'notifications/progress', params }).catch(() => {});
    };
    const mcp = { tool: params.name, meta: mcpReq._meta ?? {}, progress };
    const untrack = track(mcpReq.id, params.name);
    try {
      const result = await callTool(tool, params.arguments ?? {}, mcp, controller.signal);
      return server.projectCallToolResult(result, undefined);
    } finally {
      progressToken = undefined;
      mcpReq.signal.removeEventListener('abort', abort);
      untrack();
    }
  });

  async function callTool(
    tool: Tool,
    given: Record<string, unknown>,
    mcp: ToolContext['mcp'],
    signal: AbortSignal,
  ): Promise<CallToolResult> {
    const { route } = tool;
    const onError = (error: unknown, ctx: Context): void => {
      const isCancellation = signal.aborted && (error as Error | undefined)?.name === 'AbortError';
      if (!isCancellation) report(error, ctx, options.onError);
    };
    let { path } = route;
    try {
      const request = await tool.toRequest(given);
      path = request.path;
      // An argument never replaces a header of the connection.
      const headers = { ...request.headers, ...caller.headers };
      const call = { ...caller, ...request, headers, state: { ...caller.state }, mcp, signal };
      const response = await respond(router, { ...call, transport: 'mcp' }, { onError });
      onResponse?.(response);
      return await toResult(response, tool, signal);
    } catch (error) {
      // An error keeps its body, even for a HEAD route.
      const method = route.method === 'HEAD' ? 'GET' : route.method;
      const ctx: Context = Object.assign(new RequestContext(method, path), { route, signal });
      return toResult(errorAnswer(error, ctx, { onError, router }), tool, signal);
    }
  }

  return server;
}

/** A page of `tools/list`: as many listings as fit one message. A cursor names its page's first tool. */
function pageOf(tools: ReadonlyMap<string, Tool>, cursor?: string): ListToolsResult {
  const start = cursor ? [...tools.keys()].indexOf(cursor) : 0;
  if (start < 0) throw new ProtocolError(ProtocolErrorCode.InvalidParams, 'Unknown cursor');
  const page: Tool['listing'][] = [];
  let bytes = 0;
  for (const { listing } of [...tools.values()].slice(start)) {
    bytes += Buffer.byteLength(JSON.stringify(listing));
    if (bytes > MAX_PAGE_BYTES && page.length > 0) return { tools: page, nextCursor: listing.name };
    page.push(listing);
  }
  return { tools: page };
}
