import { EventEmitter, once } from 'node:events';
import { finished, PassThrough, Writable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { StdioServerTransport, serveStdio as serve } from '@modelcontextprotocol/server/stdio';
import type { AnyRouteManager } from 'one-track';
import { checkOptions, checkRouter, endsWithin } from 'one-track/internal';
import { STDIO_RULES, type StdioOptions } from './options.js';
import { type Connection, createServer } from './server.js';
import { toolsOf } from './tools.js';

/** A running MCP server on stdio. */
export interface StdioServer {
  /** Aborts the running tool calls and stops reading stdin. */
  stop(): Promise<void>;
  /** The same, but running calls first get `timeout` milliseconds to end. */
  stop(options: { timeout?: number | undefined }): Promise<void>;
  /** Resolves after `stop`, or when the client has closed stdin and the running calls have ended. */
  readonly closed: Promise<void>;
}

/** How long running calls may take after the end of stdin, in milliseconds. */
const GRACE = 25_000;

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
  const running = new Set<{ tool: string }>();
  const calls = new EventEmitter();
  const connection: Connection = {
    caller: { headers: options.headers },
    track(_id, tool) {
      const call = { tool };
      running.add(call);
      return () => {
        running.delete(call);
        if (running.size === 0) calls.emit('idle');
      };
    },
  };
  // The SDK aborts every call when its input ends, so it never sees the end.
  const input = process.stdin.pipe(new PassThrough(), { end: false });
  const output = reserveStdout();
  const transport = new StdioServerTransport(input, output);
  const handle = serve(() => createServer(router, tools, options, connection), { transport });
  const closed = new Promise<void>((resolve) => {
    const { onclose } = transport;
    transport.onclose = () => {
      onclose?.();
      process.stdin.unpipe(input);
      // The SDK aborts the running calls a few promises later.
      setImmediate(resolve);
    };
  });

  async function finishCalls(timeout: number): Promise<void> {
    // A turn lets the SDK start the calls that it has read, and another lets it send their results.
    await nextTurn();
    if (running.size > 0) await endsWithin(timeout, Promise.race([once(calls, 'idle'), closed]));
    await nextTurn();
    if (running.size === 0) return new Promise((resolve) => output.write('', () => resolve()));
    const names = Array.from(running, ({ tool }) => tool).join(', ');
    console.warn(`one-track-mcp: Stopped before these calls had ended: ${names}`);
  }

  async function stop(options?: { timeout?: number | undefined }): Promise<void> {
    process.stdin.unpipe(input);
    if (options?.timeout) await finishCalls(options.timeout);
    await handle.close();
    return closed;
  }

  finished(process.stdin, { writable: false }, () => stop({ timeout: GRACE }));
  return { closed, stop };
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
