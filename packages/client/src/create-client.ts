import type { AnyRouteManager } from 'one-track';
import {
  checkOptions,
  describeValue,
  FUNCTION,
  isRecord,
  isRouter,
  type Rule,
} from 'one-track/internal';
import { clientOf } from './client.js';
import { prepare } from './request/prepare.js';
import { isNatsClient, natsTarget } from './targets/nats.js';
import { routerTarget } from './targets/router.js';
import { urlTarget } from './targets/url.js';
import type {
  AnyInput,
  Client,
  ClientOptions,
  ClientWithJobs,
  JobOptions,
  NatsClient,
} from './types.js';

const HEADERS: Rule = {
  is: 'an object, or a function that returns one',
  accepts: (value) => isRecord(value) || typeof value === 'function',
};

/** A client that calls a service over NATS, and queues jobs for it with `enqueue`. */
export function createClient<Router extends AnyRouteManager = AnyRouteManager>(
  target: NatsClient,
  options?: ClientOptions,
): ClientWithJobs<Router>;
/**
 * A client whose paths, input and results are typed by a router. `target` is the base URL of a
 * server, or the router itself, which is then called in this process. Each method resolves to the
 * body of the response, and rejects with a RouteError for a 4xx or 5xx.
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
export function createClient<Router extends AnyRouteManager = AnyRouteManager>(
  target: Router | string | URL,
  options?: ClientOptions,
): Client<Router>;
export function createClient(target: unknown, options: ClientOptions = {}): object {
  checkOptions('createClient()', options, { headers: HEADERS, fetch: FUNCTION });
  if (typeof target === 'string' || target instanceof URL)
    return clientOf(urlTarget(target, options.fetch), options);
  if (isRouter(target)) return clientOf(routerTarget(target), options);
  if (!isNatsClient(target)) {
    throw new TypeError(
      'createClient() takes a base URL, a RouteManager or a client of one-track-nats, ' +
        `not ${describeValue(target)}`,
    );
  }
  return {
    ...clientOf(natsTarget(target), options),
    async enqueue(method: string, pattern: string, input: AnyInput = {}, job?: JobOptions) {
      const request = await prepare(method, pattern, input, options.headers);
      return target.enqueue(request.method, request.path, request.headers, request.body, job);
    },
  };
}
