import { setMaxListeners } from 'node:events';
import type { NatsConnection } from '@nats-io/nats-core';
import type { AnyRouteManager } from 'one-track';
import { checkOptions, FUNCTION } from 'one-track/internal';
import { warnOnce } from '../connection.js';
import { checkConnection, checkRouter, integer, milliseconds, NAME } from '../options.js';
import { type OnError, reporter, type Service, toService } from '../service.js';
import { Slots, warnOfStalls } from '../slots.js';
import { toRouteError } from '../store/errors.js';
import { STORAGE_RULES, type StorageOptions } from '../store/options.js';
import { Publisher } from '../store/publisher.js';
import { Store } from '../store/store.js';
import { Acknowledgements } from './acks.js';
import { BACKOFF } from './backoff.js';
import { type ConsumerSettings, ensureConsumer } from './consumer.js';
import type { DeadLetter } from './dead-letters.js';
import type { Delivery } from './delivery.js';
import { handleDelivery } from './handle-delivery.js';
import { startIntake } from './intake.js';
import { Turns } from './turns.js';
import type { JobContext, Worker } from './worker.js';

/** The options of `work`. Times are in milliseconds. */
export interface WorkOptions extends StorageOptions {
  /** The service's name. Processes with the same name share its jobs. */
  name: string;
  /** How many jobs run at a time. Default: 10. */
  concurrency?: number | undefined;
  /** How many times a job is tried before it becomes a dead letter. Default: 10. */
  attempts?: number | undefined;
  /** The wait before the second attempt, which then doubles, or an array of waits. Default: 1 s. */
  backoff?: number | readonly number[] | undefined;
  /** How long an attempt may take before it is aborted and the job is retried. Default: no limit. */
  timeout?: number | undefined;
  /** How long a worker may be unresponsive before its jobs are redelivered. Default: 30 s. */
  ackWait?: number | undefined;
  /** Receives the real error behind each 5xx, and the worker's own errors. Default: the console. */
  onError?: OnError<JobContext> | undefined;
  /** Receives each dead letter once it is stored, with credentials redacted. Default: a line on the console. */
  onDeadLetter?: ((letter: DeadLetter) => unknown) | undefined;
}

const RULES = {
  name: NAME,
  concurrency: integer(1),
  attempts: integer(1),
  backoff: BACKOFF,
  timeout: milliseconds(1),
  ackWait: milliseconds(100),
  onError: FUNCTION,
  onDeadLetter: FUNCTION,
  ...STORAGE_RULES,
};

/** How long a worker waits for JetStream: long enough for a cluster to elect new leaders. */
const JETSTREAM_TIMEOUT = 20_000;

/**
 * Runs a service's jobs with a router's routes, each at least once. Resolves once it is ready.
 *
 * @example
 * ```js
 * import { connect } from '@nats-io/transport-node';
 * import RouteManager from 'one-track';
 * import { client, work } from 'one-track-nats';
 *
 * const nc = await connect({ servers: process.env.NATS_URL });
 * await client(nc, { name: 'mail' }).enqueue('POST', '/welcome', {}, { to: 'ada' });
 *
 * const router = new RouteManager();
 * const sent = new Promise((resolve) => {
 *   router.POST('/welcome', (params, headers, { to }) => resolve(to));
 * });
 * const worker = await work(router, nc, { name: 'mail', attempts: 5, timeout: 30_000 });
 *
 * await sent; // => 'ada'
 * await worker.stop({ timeout: 10_000 });
 * await nc.close();
 * ```
 */
export async function work(
  router: AnyRouteManager,
  nc: NatsConnection,
  options: WorkOptions,
): Promise<Service> {
  checkRouter('work()', router);
  checkConnection('work()', nc);
  checkOptions('work()', options, RULES);
  const { name, concurrency = 10, attempts = 10, ackWait = 30_000, timeout } = options;
  const store = new Store(nc, options, JETSTREAM_TIMEOUT);
  const readSettings = (): Promise<ConsumerSettings> => ensureConsumer(store, ackWait);
  const settings = await store.retry(readSettings).catch((error) => {
    throw toRouteError(`start a worker of "${name}"`, error);
  });
  warnOfIgnoredOptions(nc, options, attempts, settings);

  const report = reporter(options.onError);
  const stopping = new AbortController();
  // Each job whose dead letter cannot be stored listens to it.
  setMaxListeners(0, stopping.signal);
  const acks = new Acknowledgements(store, stopping.signal, report);
  const worker: Worker = {
    router,
    store,
    publisher: new Publisher(store),
    acks,
    turns: new Turns(),
    attempts,
    backoff: options.backoff,
    timeout,
    onDeadLetter: options.onDeadLetter,
    report,
    stopping: stopping.signal,
    parkedBytes: 0,
  };
  const slots = new Slots<Delivery>(concurrency, (delivery) => handleDelivery(worker, delivery));
  const { subscription, ended } = startIntake(worker, slots, settings, readSettings);

  const cleanups = [() => acks.close()];
  if (!timeout) cleanups.push(warnOfStalls(slots, 2 * settings.ackWait, `the worker "${name}"`));
  return toService({
    nc,
    name,
    subscription,
    intake: ended.finally(() => stopping.abort()),
    stopIntake: () => stopping.abort(),
    idle: () => acks.idle(),
    abandon(reason) {
      slots.removeWaiting(() => true);
      return acks.abandon(reason);
    },
    cleanups,
    report,
  });
}

/** An existing stream or consumer is left as it is, but no option is ignored without a warning. */
function warnOfIgnoredOptions(
  nc: NatsConnection,
  { name, ackWait }: WorkOptions,
  attempts: number,
  settings: ConsumerSettings,
): void {
  const { maxDeliver } = settings;
  const warnings = [...settings.ignoredOptions];
  const consumer = `The consumer of "${name}" has`;
  if (ackWait !== undefined && ackWait !== settings.ackWait) {
    const ignored = `the option ackWait: ${ackWait} is ignored`;
    warnings.push(`${consumer} an ack_wait of ${settings.ackWait} ms, so ${ignored}.`);
  }
  if (maxDeliver <= attempts) {
    const lowered = `lowers attempts to ${maxDeliver - 1}`;
    warnings.push(`${consumer} max_deliver ${maxDeliver}, which ${lowered}.`);
  }
  if (warnings.length > 0) warnOnce(nc, warnings.join(' '));
}
