import { once } from 'node:events';
import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { AnyRouteManager } from 'one-track';
import { checkOptions, FUNCTION, type Rule, STRING } from 'one-track/internal';
import { GracefulServer } from './graceful-server.js';
import { type NodeOptions, nodeHandler } from './to-node.js';

/** The options of `listen`. */
export interface ListenOptions extends NodeOptions {
  /** The default is 3000. With 0, the system picks a free port. */
  port?: number | undefined;
  /** The default is 127.0.0.1. In a container, give 0.0.0.0. */
  host?: string | undefined;
}

/** A server that `listen` has started. */
export interface Listening {
  /** Such as `http://127.0.0.1:3000`, without a slash at the end. */
  readonly url: string;
  readonly server: Server;
  /**
   * Takes no more requests, closes event streams, and waits for the running handlers. After `timeout`
   * milliseconds, 25,000 by default, it closes their connections and lists them in `unfinished`.
   */
  stop(options?: { timeout?: number | undefined }): Promise<{ unfinished: string[] }>;
}

const RULES: Record<keyof ListenOptions, Rule | null> = {
  port: {
    is: 'an integer from 0 to 65535',
    accepts: (value) => Number.isInteger(value) && Number(value) >= 0 && Number(value) <= 65_535,
  },
  host: STRING,
  bodyLimit: null,
  cors: null,
  onError: FUNCTION,
};
const TIMEOUT: Rule = {
  is: 'a number of milliseconds',
  accepts: (value) => typeof value === 'number' && value >= 0,
};

/**
 * Serves a router over HTTP, with a graceful shutdown. It rejects if the port cannot be opened.
 *
 * @example
 * ```js
 * import RouteManager from 'one-track';
 * import { listen } from 'one-track-node';
 *
 * const router = new RouteManager().GET('/users/:id', ({ id }) => ({ id }));
 * const { url, stop } = await listen(router, { port: 0 });
 *
 * await (await fetch(`${url}/users/7`)).json(); // => { id: '7' }
 * await stop();
 * ```
 */
export function listen(router: AnyRouteManager, options: ListenOptions = {}): Promise<Listening> {
  return listenBehind(() => false, router, options);
}

/** `listen`, behind a function that sees each request first, and says whether it has taken it. */
export async function listenBehind(
  front: (req: IncomingMessage, res: ServerResponse) => boolean,
  router: AnyRouteManager,
  options: ListenOptions,
): Promise<Listening> {
  checkOptions('listen', options, RULES);
  const { port = 3000, host: givenHost, ...rest } = options;
  // Node would take an empty string, as from an unset variable, for every interface.
  const host = givenHost || '127.0.0.1';
  const handle = nodeHandler('listen', router, rest);
  const graceful = new GracefulServer((req, res) =>
    front(req, res) ? undefined : handle(req, res),
  );
  const { server } = graceful;
  await once(server.listen(port, host), 'listening');
  let stopped: ReturnType<Listening['stop']> | undefined;
  return {
    url: `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    server,
    async stop(limit = {}) {
      checkOptions('stop', limit, { timeout: TIMEOUT });
      stopped ??= graceful.stop(limit.timeout ?? 25_000);
      return stopped;
    },
  };
}
