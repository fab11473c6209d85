import type { NatsConnection } from '@nats-io/nats-core';
import type { AnyRouteManager } from 'one-track';
import { checkOptions, type Rule } from 'one-track/internal';
import {
  checkRouter,
  milliseconds,
  type WorkOptions as QueueWorkOptions,
  type Service,
  startWorker,
  WORK_RULES,
} from 'one-track-jobs/internal';
import { checkConnection, NAME, STORAGE_RULES, type StorageOptions } from '../options.js';
import { Store } from '../store/store.js';
import type { Delivery } from './delivery.js';
import { openFeed } from './feed.js';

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
  return workOn(nc, router, options);
}

/** `work`, with options that have been checked. A queue adds the `headers` for its schedules. */
export function workOn(
  nc: NatsConnection,
  router: AnyRouteManager,
  options: WorkOptions,
): Promise<Service> {
  const store = new Store(nc, options, JETSTREAM_TIMEOUT);
  return startWorker<Delivery>(options.name, router, options, (worker) => openFeed(store, worker));
}
