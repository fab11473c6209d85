import type { Msg, NatsConnection } from '@nats-io/nats-core';
import { type AnyRouteManager, type Context, RouteError } from 'one-track';
import { checkOptions, FUNCTION } from 'one-track/internal';
import {
  checkRouter,
  describeRequest,
  Execution,
  integer,
  milliseconds,
  type OnError,
  Runner,
  readCall,
  type Service,
} from 'one-track-jobs/internal';
import { namesOf } from '../names.js';
import { checkConnection, NAME } from '../options.js';
import { toNatsService } from '../service.js';
import { createResponder, type PendingCall } from './responder.js';

/** The options of `serve`. */
export interface ServeOptions {
  /** The service's name. Processes with the same name share its calls. */
  name: string;
  /** How many calls run at a time. Default: 100. */
  concurrency?: number | undefined;
  /** How many more may wait. Past that, a call is rejected with 503. Default: 1,000. */
  backlog?: number | undefined;
  /** After how many milliseconds a handler is aborted, and its caller gets a 504. Default: never. */
  timeout?: number | undefined;
  /** Receives the real error behind each 5xx, and the service's own errors. Default: the console. */
  onError?: OnError<Context> | undefined;
}

const RULES = {
  name: NAME,
  concurrency: integer(1),
  backlog: integer(0),
  timeout: milliseconds(1),
  onError: FUNCTION,
};

/**
 * Responds to a service's calls with a router's routes. Resolves once it has subscribed.
 *
 * @example
 * ```js
 * import { connect } from '@nats-io/transport-node';
 * import RouteManager from 'one-track';
 * import { client, serve } from 'one-track-nats';
 *
 * const nc = await connect({ servers: process.env.NATS_URL });
 * const router = new RouteManager().GET('/users/:id', ({ id }) => ({ id }));
 * const service = await serve(router, nc, { name: 'users' });
 *
 * await client(nc, { name: 'users' }).find('GET', '/users/7'); // => { id: '7' }
 * await service.stop();
 * await nc.close();
 * ```
 */
export async function serve(
  router: AnyRouteManager,
  nc: NatsConnection,
  options: ServeOptions,
): Promise<Service> {
  checkRouter('serve()', router);
  checkConnection('serve()', nc);
  checkOptions('serve()', options, RULES);
  const { name, concurrency = 100, backlog = 1000, timeout, onError } = options;
  const { calls: subject, group } = namesOf(name);
  const giveBack = (call: PendingCall): void => end(call, stopped);
  const runner = new Runner({ name, concurrency, timeout, onError }, run, giveBack);
  const { send, errorResponse, responseTo, watchPermissions } = createResponder(router, nc, runner);
  const retryLater = { headers: { 'retry-after': 1 } };
  const busy = new RouteError(503, `The service "${name}" is too busy`, retryLater);
  const expired = new RouteError(504, 'The call waited for longer than its time-out');
  const stopped = new RouteError(503, `The service "${name}" was stopped`);
  let earliestExpiry = Infinity;

  function take({ data, reply: replyTo }: Msg): void {
    try {
      if (runner.isAbandoned) throw stopped;
      if (!hasRoom()) throw busy;
      const { call: request, timeout: callerTimeout } = readCall(data);
      const execution = new Execution(performance.now() + callerTimeout);
      if (runner.free === 0) earliestExpiry = Math.min(earliestExpiry, execution.expiresAt);
      runner.take({ request, replyTo, execution });
    } catch (error) {
      send(replyTo, errorResponse(error));
    }
  }

  /** Whether one more call can run or wait, once those whose callers have timed out are dropped. */
  function hasRoom(): boolean {
    if (runner.free > 0 || runner.waiting.length < backlog) return true;
    const now = performance.now();
    if (now < earliestExpiry) return false;
    earliestExpiry = Infinity;
    runner.waiting = runner.waiting.filter((call) => {
      const { expiresAt } = call.execution;
      if (expiresAt <= now) end(call, expired);
      else earliestExpiry = Math.min(earliestExpiry, expiresAt);
      return expiresAt > now;
    });
    return runner.waiting.length < backlog;
  }

  async function run(call: PendingCall): Promise<void> {
    const { request, execution } = call;
    if (execution.expiresAt < performance.now()) return end(call, expired);
    const describe = (): string => `The call ${describeRequest(request)} to "${name}"`;
    try {
      end(call, await execution.run(() => responseTo(call), timeout, describe));
    } catch (reason) {
      if (runner.isAbandoned) return;
      runner.report(reason);
      end(call, new RouteError(504, (reason as Error).message));
    }
  }

  function end(call: PendingCall, result: Uint8Array | RouteError): void {
    send(call.replyTo, result instanceof RouteError ? errorResponse(result, call.request) : result);
    runner.release(call);
  }

  const subscription = nc.subscribe(subject, {
    queue: group,
    // An error also closes the subscription, and is handled there.
    callback: (error, message) => void (error || take(message)),
  });
  await nc.flush().catch((error) => {
    subscription.unsubscribe();
    throw error;
  });
  // If the server rejects a subscription, it does so before it responds to the flush.
  const denial = subscription.isClosed() && (await subscription.closed);
  if (denial) throw denial;

  const link = { kind: 'service' as const, intake: subscription.closed, close: watchPermissions() };
  return toNatsService(runner, nc, subscription, link);
}
