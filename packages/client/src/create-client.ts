import type { AnyRouteManager } from 'one-track';
import { checkOptions, describeValue, FUNCTION, isRecord, isRouter } from 'one-track/internal';
import { clientOf, urlTarget } from './client.js';
import { prepare } from './request.js';
import { natsTarget, routerTarget } from './server-targets.js';
import type {
  AnyInput,
  Client,
  ClientOptions,
  ClientWithJobs,
  JobOptions,
  NatsClient,
  Queue,
  QueueClient,
  Routed,
} from './types.js';

const HEADERS = {
  is: 'an object, or a function that returns one',
  accepts: (value: unknown) => isRecord(value) || typeof value === 'function',
};

/** A client that calls a service over NATS, and queues jobs for it with `enqueue`. */
export function createClient<Router extends Routed = AnyRouteManager>(
  target: NatsClient,
  options?: ClientOptions,
): ClientWithJobs<Router>;
/** A client that adds jobs to a queue with `enqueue`. `Router` is the type of the routes that run them. */
export function createClient<Router extends Routed = AnyRouteManager>(
  target: Queue,
  options?: ClientOptions,
): QueueClient<Router>;
/**
 * A client whose paths, input and results are typed by a router or an app. `target` is the base URL
 * of a server, or the router itself, which is then called in this process. Each method resolves to
 * the body of the response, and rejects with a RouteError for a 4xx or 5xx. Those of `raw` resolve
 * to the whole response.
 *
 * @example
 * ```ts
 * import RouteManager from 'one-track';
 * import createClient from 'one-track-client';
 *
 * const app = new RouteManager().GET('/users/:id', ({ id }) => ({ id, joined: new Date(0) }));
 *
 * // Over HTTP: createClient<typeof app>('https://example.com/api')
 * const api = createClient(app);
 *
 * const user = await api.GET('/users/:id', { params: { id: 7 } });
 * user.joined; // => '1970-01-01T00:00:00.000Z'
 * ```
 */
export function createClient<Router extends Routed = AnyRouteManager>(
  target: (Router & AnyRouteManager) | string | URL,
  options?: ClientOptions,
): Client<Router>;
export function createClient(target: unknown, options: ClientOptions = {}): object {
  checkOptions('createClient()', options, { headers: HEADERS, fetch: FUNCTION });
  if (typeof target === 'string' || target instanceof URL)
    return clientOf(urlTarget(target, options.fetch), options);
  if (isRouter(target)) return clientOf(routerTarget(target), options);
  // The others are told by their shape, so that this package need not depend on theirs.
  const remote = Object(target);
  if (typeof remote.enqueue !== 'function') {
    const isApp = typeof remote.start === 'function';
    throw new TypeError(
      'createClient() takes a base URL, a RouteManager, a queue or a client of one-track-nats, ' +
        `not ${isApp ? 'an app. Give it (await app.start()).router' : describeValue(target)}`,
    );
  }
  return {
    ...(typeof remote.find === 'function' && clientOf(natsTarget(remote), options)),
    async enqueue(verb: string, pattern: string, input: AnyInput = {}, job?: JobOptions) {
      const { method, path, headers, body } = await prepare(verb, pattern, input, options.headers);
      return (target as Queue).enqueue(method, path, headers, body, job);
    },
  };
}
