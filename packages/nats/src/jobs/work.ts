import type { NatsConnection } from '@nats-io/nats-core';
import type { AnyRouteManager } from 'one-track';
import { checkOptions, type Rule } from 'one-track/internal';
import {
  checkRouter,
  createProducer,
  createWorker,
  milliseconds,
  type QueueOptions,
  type WorkOptions as QueueWorkOptions,
  type Service,
  Slots,
  startSchedules,
  WORK_RULES,
  warnOfStalls,
} from 'one-track-jobs/internal';
import { warnOnce } from '../connection.js';
import { checkConnection, NAME } from '../options.js';
import { toNatsService } from '../service.js';
import { toRouteError } from '../store/errors.js';
import { STORAGE_RULES, type StorageOptions } from '../store/options.js';
import { Publisher } from '../store/publisher.js';
import { Store } from '../store/store.js';
import { Acknowledgements } from './acks.js';
import { type ConsumerSettings, ensureConsumer } from './consumer.js';
import type { Delivery } from './delivery.js';
import { handleDelivery } from './handle-delivery.js';
import { startIntake } from './intake.js';
import { storageOf } from './storage.js';
import type { Worker } from './worker.js';

/** The options of `work`. Times are in milliseconds. */
export interface WorkOptions extends QueueWorkOptions, StorageOptions {
  /** The service's name. Processes with the same name share its jobs. */
  name: string;
  /** How long a worker may be unresponsive before its jobs are redelivered. Default: 30 s. */
  ackWait?: number | undefined;
}

/** The rules for the options that belong to a worker, and not to its queue. */
export const WORKER_RULES: Record<string, Rule> = { ...WORK_RULES, ackWait: milliseconds(100) };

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
  checkOptions('work()', options, { name: NAME, ...WORKER_RULES, ...STORAGE_RULES });
  return startWorker(router, nc, options);
}

/** `work`, with options that have been checked. Its schedules queue jobs with the `headers`. */
export async function startWorker(
  router: AnyRouteManager,
  nc: NatsConnection,
  options: WorkOptions & QueueOptions,
): Promise<Service> {
  const { name, ackWait = 30_000 } = options;
  const store = new Store(nc, options, JETSTREAM_TIMEOUT);
  const { subject } = store.names.jobs;
  const fields = { queue: { system: 'nats', destination: subject }, nats: { subject } };
  const base = createWorker(name, router, options, fields);
  const readSettings = (): Promise<ConsumerSettings> => ensureConsumer(store, ackWait);
  const settings = await store.retry(readSettings).catch((error) => {
    throw toRouteError(`start a worker of "${name}"`, error);
  });
  warnOfIgnoredOptions(nc, options, base.attempts, settings);

  const { report, stopIntake } = base;
  const acks = new Acknowledgements(store, base);
  const publisher = new Publisher(store);
  const worker: Worker = { ...base, store, publisher, acks, parkedBytes: 0 };
  const slots = new Slots<Delivery>(base.concurrency, (job) => handleDelivery(worker, job));
  const { subscription, ended } = startIntake(worker, slots, settings, readSettings);
  const ticking = startSchedules(worker, createProducer(storageOf(publisher), options).enqueue);

  const cleanups = [() => acks.close()];
  if (!base.timeout)
    cleanups.push(warnOfStalls(slots, `the worker "${name}"`, 2 * settings.ackWait));
  return toNatsService({
    nc,
    name,
    subscription,
    intake: ended.finally(stopIntake),
    stopIntake,
    idle: () => ticking.then(() => acks.idle()),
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
