import { createServer, type IncomingMessage, type Server, ServerResponse } from 'node:http';
import { Server as NetServer, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { endsWithin, isEventStream } from 'one-track/internal';

/** An event stream that responds to a POST, as MCP sends a result, is usually about to end. */
const POSTED_STREAM_TIMEOUT_MS = 5000;

/** The `finally` of a closed source gets this long. It cannot be awaited, as it may never be reached. */
const CLEAN_UP_MS = 100;

/** A response that reports being an event stream. Headers given to `writeHead` cannot be read back. */
class ObservedResponse extends ServerResponse {
  isEventStream = false;
  onEventStream: (() => void) | undefined;

  override writeHead(status: number, ...rest: unknown[]): this {
    const given = Object.entries(Object(rest.at(-1))).find(([name]) =>
      /^content-type$/i.test(name),
    );
    this.isEventStream = isEventStream(given?.[1] ?? this.getHeader('content-type'));
    if (this.isEventStream) this.onEventStream?.();
    return super.writeHead(status, ...(rest as []));
  }
}

/** An HTTP server that can stop without cutting off a running request. */
export class GracefulServer {
  readonly server: Server;
  readonly #connections = new Map<Socket, Set<ObservedResponse>>();
  readonly #handlers = new Map<IncomingMessage, Promise<unknown>>();
  #isStopping = false;
  #hasClosedStreams = false;

  /** `stop` waits for the promise that `handle` returns, which may outlast its connection. */
  constructor(handle: (req: IncomingMessage, res: ServerResponse) => Promise<void> | undefined) {
    const options = { ServerResponse: ObservedResponse as typeof ServerResponse };
    this.server = createServer(options, (req, res) => {
      this.#track(req.socket, res as ObservedResponse);
      const handled = handle(req, res)?.then(() => this.#handlers.delete(req));
      if (handled) this.#handlers.set(req, handled);
    });
    this.server.on('connection', (socket) => {
      this.#connections.set(socket, new Set());
      socket.on('close', () => this.#connections.delete(socket));
    });
  }

  /**
   * Takes no more requests, closes the event streams, and waits for the other responses and for
   * every handler. It names the requests that were cut off after `timeout` milliseconds.
   */
  async stop(timeout: number): Promise<{ unfinished: string[] }> {
    this.#isStopping = true;
    // The `close` of node:http would also destroy a response that a slow client is still reading.
    NetServer.prototype.close.call(this.server);
    const closed = Promise.all(
      [this.server, ...this.#connections.keys()].map(
        (emitter) => new Promise((resolve) => emitter.once('close', resolve)),
      ),
    );
    for (const [socket, responses] of this.#connections) {
      if (responses.size === 0) socket.destroy();
      for (const res of responses) this.#windDown(socket, res);
    }
    const handled = closed.then(() => Promise.all(this.#handlers.values()));
    await endsWithin(timeout, handled);
    const unfinished = new Set(this.#handlers.keys());
    for (const [socket, responses] of this.#connections) {
      for (const { req } of responses) unfinished.add(req);
      socket.destroy();
    }
    await closed;
    if (this.#hasClosedStreams) await sleep(CLEAN_UP_MS);
    return { unfinished: Array.from(unfinished, ({ method, url }) => `${method} ${url}`) };
  }

  #track(socket: Socket, res: ObservedResponse): void {
    const responses = this.#connections.get(socket)?.add(res);
    if (this.#isStopping) this.#windDown(socket, res);
    res.on('close', () => {
      responses?.delete(res);
      if (this.#isStopping && responses?.size === 0) socket.destroySoon();
    });
  }

  #windDown(socket: Socket, res: ObservedResponse): void {
    res.shouldKeepAlive = false;
    res.onEventStream = () => {
      this.#hasClosedStreams = true;
      const delay = res.req.method === 'GET' ? 0 : POSTED_STREAM_TIMEOUT_MS;
      setTimeout(endEventStream, delay, socket, res).unref();
    };
    if (res.isEventStream) res.onEventStream();
  }
}

/**
 * The client sees a complete response, and the route a disconnect, which aborts `ctx.signal` and
 * closes its source. After `res.end()`, the route would go on waiting for its next event.
 */
function endEventStream(socket: Socket, res: ServerResponse): void {
  if (res.writableEnded || !socket.writable) return;
  res.flushHeaders();
  if (res.chunkedEncoding && res.socket) socket.write('0\r\n\r\n');
  socket.destroySoon();
}
