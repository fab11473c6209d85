import { createServer, type RequestListener, type Server, ServerResponse } from 'node:http';
import { Server as NetServer, type Socket } from 'node:net';
import { isEventStream } from 'one-track/internal';

/** An event stream that responds to a POST, as MCP sends a result, is usually about to end. */
const POSTED_STREAM_TIMEOUT_MS = 5000;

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
  #isStopping = false;

  constructor(listener: RequestListener) {
    const options = { ServerResponse: ObservedResponse as typeof ServerResponse };
    this.server = createServer(options, (req, res) => {
      this.#track(req.socket, res as ObservedResponse);
      listener(req, res);
    });
    this.server.on('connection', (socket) => {
      this.#connections.set(socket, new Set());
      socket.on('close', () => this.#connections.delete(socket));
    });
  }

  /**
   * Takes no more requests, closes the event streams, and waits for the other responses. Resolves
   * to the number of requests that were cut off after `timeout` milliseconds.
   */
  async stop(timeout: number): Promise<number> {
    this.#isStopping = true;
    // The `close` of node:http would also destroy a response that a slow client is still reading.
    const closed = new Promise((resolve) => NetServer.prototype.close.call(this.server, resolve));
    for (const [socket, responses] of this.#connections) {
      if (responses.size === 0) socket.destroy();
      for (const res of responses) windDown(socket, res);
    }
    let unfinished = 0;
    const timer = setTimeout(() => {
      for (const [socket, responses] of this.#connections) {
        unfinished += responses.size;
        socket.destroy();
      }
    }, timeout);
    await closed;
    clearTimeout(timer);
    return unfinished;
  }

  #track(socket: Socket, res: ObservedResponse): void {
    const responses = this.#connections.get(socket)?.add(res);
    if (this.#isStopping) windDown(socket, res);
    res.on('close', () => {
      responses?.delete(res);
      if (this.#isStopping && responses?.size === 0) socket.destroySoon();
    });
  }
}

function windDown(socket: Socket, res: ObservedResponse): void {
  res.shouldKeepAlive = false;
  res.onEventStream = () => {
    const delay = res.req.method === 'GET' ? 0 : POSTED_STREAM_TIMEOUT_MS;
    setTimeout(endEventStream, delay, socket, res).unref();
  };
  if (res.isEventStream) res.onEventStream();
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
