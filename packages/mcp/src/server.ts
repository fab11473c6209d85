import {
  type CallToolResult,
  ProtocolError,
  ProtocolErrorCode,
  Server,
} from '@modelcontextprotocol/server';
import { type AnyRouteManager, type Call, type Context, errorAnswer, respond } from 'one-track';
import { RequestContext } from 'one-track/internal';
import { decodeFiles } from './files.js';
import type { ServerOptions } from './options.js';
import { toResult } from './result.js';
import type { Tool } from './tools.js';

/** What a transport knows about the caller: the request headers, and further fields for `ctx`. */
export type Caller = Pick<Call, 'headers'> &
  Partial<Pick<Context, 'state'>> &
  Record<string, unknown>;

/**
 * Creates an SDK server for one connection or one HTTP request. It is the low-level `Server`,
 * because `McpServer` would validate the arguments itself, before the route's guards have run.
 * `track` receives the id of each tool call, and returns the function to call when it is over.
 */
export function createServer(
  router: AnyRouteManager,
  tools: ReadonlyMap<string, Tool>,
  options: ServerOptions,
  caller: Caller,
  track?: (id: unknown) => () => void,
): Server {
  const { name, version } = options;
  const server = new Server({ name, version }, { capabilities: { tools: {} } });
  server.setRequestHandler('tools/list', () => ({
    tools: Array.from(tools.values(), ({ listing }) => listing),
  }));
  server.setRequestHandler('tools/call', async ({ params }, { mcpReq }) => {
    const tool = tools.get(params.name);
    if (!tool)
      throw new ProtocolError(ProtocolErrorCode.InvalidParams, `Unknown tool: ${params.name}`);
    // The SDK also aborts its signal when the connection closes after a complete result.
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    if (mcpReq.signal.aborted) abort();
    mcpReq.signal.addEventListener('abort', abort);
    const untrack = track?.(mcpReq.id);
    try {
      const result = await callTool(tool, params.arguments ?? {}, controller.signal);
      return server.projectCallToolResult(result, undefined);
    } finally {
      mcpReq.signal.removeEventListener('abort', abort);
      untrack?.();
    }
  });

  async function callTool(
    { input, listing, route }: Tool,
    given: Record<string, unknown>,
    signal: AbortSignal,
  ): Promise<CallToolResult> {
    const onError = (error: unknown, ctx: Context): unknown => {
      if (signal.aborted && (error as Error | undefined)?.name === 'AbortError') return undefined;
      return options.onError ? options.onError(error, ctx) : console.error(error);
    };
    let { path } = route;
    try {
      const request = await input.toRequest(decodeFiles(input, given));
      path = request.path;
      const headers = { ...caller.headers, ...request.headers };
      const call = { ...caller, ...request, headers, state: { ...caller.state }, signal };
      return await toResult(await respond(router, call, { onError }), listing.name, signal);
    } catch (error) {
      // An error keeps its body, even for a HEAD route.
      const method = route.method === 'HEAD' ? 'GET' : route.method;
      const ctx: Context = Object.assign(new RequestContext(method, path), { route, signal });
      return toResult(errorAnswer(error, ctx, { onError, router }), listing.name, signal);
    }
  }

  return server;
}
