import { Writable } from 'node:stream';
import { StdioServerTransport, serveStdio as serve } from '@modelcontextprotocol/server/stdio';
import type { AnyRouteManager } from 'one-track';
import { checkOptions, checkRouter } from 'one-track/internal';
import { STDIO_RULES, type StdioOptions } from './options.js';
import { createServer } from './server.js';
import { toolsOf } from './tools.js';

/** A running MCP server on stdio. */
export interface StdioServer {
  /** Aborts the running tool calls and stops reading stdin. */
  stop(): Promise<void>;
  /** Resolves after `stop`, or when the client closes stdin. */
  readonly closed: Promise<void>;
}

/**
 * Serves the tools of `router` on stdin and stdout, for an MCP client that starts this process.
 * From then on, whatever else writes to `process.stdout`, such as `console.log`, goes to stderr.
 *
 * @example
 * ```js
 * import RouteManager from 'one-track';
 * import { serveStdio } from 'one-track-mcp';
 *
 * const shop = new RouteManager().GET('price', '/prices/:product', () => 350, { tool: true });
 *
 * await serveStdio(shop, { name: 'shop', version: '1.0.0' }).closed;
 * ```
 */
export function serveStdio(router: AnyRouteManager, options: StdioOptions): StdioServer {
  checkRouter('serveStdio', router);
  checkOptions('serveStdio', options, STDIO_RULES);
  const tools = toolsOf(router, options);
  if (tools.size === 0) {
    console.warn('one-track-mcp: No route is a tool. Add { tool: true } to the meta of a route');
  }
  const transport = new StdioServerTransport(process.stdin, reserveStdout());
  const caller = { headers: options.headers };
  const handle = serve(() => createServer(router, tools, options, caller), { transport });
  const closed = new Promise<void>((resolve) => {
    const { onclose } = transport;
    transport.onclose = () => {
      onclose?.();
      // The SDK aborts the running calls a few promises later.
      setImmediate(resolve);
    };
  });
  return { closed, stop: () => handle.close().then(() => closed) };
}

let protocolOutput: Writable | undefined;

/** Returns the only stream that still reaches stdout. A call may log after the server has closed. */
function reserveStdout(): Writable {
  if (protocolOutput) return protocolOutput;
  const { stdout, stderr } = process;
  const write = stdout.write.bind(stdout);
  stdout.write = stderr.write.bind(stderr);
  // A stream that is piped to stdout waits for this event after a full stderr.
  stderr.on('drain', () => stdout.emit('drain'));
  // The callback of `write` passes the same error to the transport.
  stdout.on('error', () => {});
  protocolOutput = new Writable({ write: (chunk, _encoding, done) => void write(chunk, done) });
  return protocolOutput;
}
