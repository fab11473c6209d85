import type { Msg, NatsConnection } from '@nats-io/nats-core';
import { type AnyRouteManager, type Context, RouteError } from 'one-track';
import { checkOptions, FUNCTION } from 'one-track/internal';
import {
  checkRouter,
  describeRequest,
  Execution,
  type Incoming,
  integer,
  milliseconds,
  type OnError,
  readCall,
  reporter,
  type Service,
  Slots,
  warnOfStalls,
} from 'one-track-jobs/internal';
import { namesOf } from '../names.js';
import { checkConnection, NAME } from '../options.js';
import { toNatsService } from '../service.js';
import { createResponder } from './responder.js';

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

/** A call that is running or waiting for a slot. */
interface PendingCall {
  request: Incoming;
  replyTo: string | undefined;
  execution: Execution;
}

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
  const { name, concurrency = 100, backlog = 1000, timeout } = options;
  const { calls: subject, group } = namesOf(name);
  const report = reporter(options.onError);
  const slots = new Slots(concurrency, run);
  const { send, reject, responseTo, watchPermissions } = createResponder(router, nc, name, report);
  const retryLater = { headers: { 'retry-after': 1 } };
  const busy = new RouteError(503, `The service "${name}" is too busy`, retryLater);
  const expired = new RouteError(504, 'The call waited for longer than its time-out');
  const stopped = new RouteError(503, `The service "${name}" was stopped`);
  let earliestExpiry = Infinity;
  let isAbandoned = false;

  function take({ data, reply: replyTo }: Msg): void {
    try {
      if (isAbandoned) throw stopped;
      if (!hasRoom()) throw busy;
      const { call: request, timeout: callerTimeout } = readCall(data);
      const execution = new Execution(performance.now() + callerTimeout);
      if (slots.free === 0) earliestExpiry = Math.min(earliestExpiry, execution.expiresAt);
      slots.add({ request, replyTo, execution });
    } catch (error) {
      reject({ replyTo }, error);
    }
  }

  /** Whether one more call can run or wait, once those whose callers have timed out are dropped. */
  function hasRoom(): boolean {
    if (slots.free > 0 || slots.waiting.length < backlog) return true;
    const now = performance.now();
    if (now < earliestExpiry) return false;
    for (const call of slots.removeWaiting(({ execution }) => execution.expiresAt <= now)) {
      reject(call, expired);
    }
    earliestExpiry = slots.waiting.reduce(
      (earliest, { execution }) => Math.min(earliest, execution.expiresAt),
      Infinity,
    );
    return slots.waiting.length < backlog;
  }

  async function run(call: PendingCall): Promise<void> {
    const { request, replyTo, execution } = call;
    if (execution.expiresAt < performance.now()) return reject(call, expired);
    const describe = (): string => `The call ${describeRequest(request)} to "${name}"`;
    try {
      send(replyTo, await execution.run(() => responseTo(request, execution), timeout, describe));
    } catch (reason) {
      if (isAbandoned) return reject(call, stopped);
      report(reason);
      reject(call, new RouteError(504, (reason as Error).message));
    }
  }

  function abandon(reason: Error): Execution[] {
    isAbandoned = true;
    const waiting = slots.removeWaiting(() => true);
    for (const call of waiting) reject(call, stopped);
    for (const { execution } of slots.running) execution.interrupt(reason);
    return [...slots.running, ...waiting].map(({ execution }) => execution);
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
  const intake = subscription.closed.then((error) => {
    if (error) throw error;
  });
  // If the server rejects a subscription, it does so before it responds to the flush.
  if (subscription.isClosed()) await intake;

  const cleanups = [watchPermissions()];
  if (!timeout) cleanups.push(warnOfStalls(slots, `the service "${name}"`));
  return toNatsService({
    nc,
    name,
    subscription,
    intake,
    stopIntake: (drain) => void drain(),
    idle: () => slots.idle(),
    abandon,
    cleanups,
    report,
  });
}
