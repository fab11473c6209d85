import type { NatsConnection } from '@nats-io/nats-core';
import type { AnyRouteManager } from 'one-track';
import { checkOptions } from 'one-track/internal';
import { couldNot, type Queue, type Service, WORK_OPTIONS, Workers } from 'one-track-jobs/internal';
import { CLIENT_RULES, type Client, type ClientOptions, client } from './client.js';
import { WORKER_RULES, type WorkOptions, workOn } from './jobs/work.js';
import { checkConnection, type StorageOptions } from './options.js';

/** A queue on NATS. Its `work` also takes `ackWait`. */
export interface NatsQueue extends Queue {
  work(
    router: AnyRouteManager,
    options?: Omit<WorkOptions, 'name' | keyof StorageOptions>,
  ): Promise<Service>;
}

/**
 * A queue in JetStream. Give it your connection, or a function that connects: the queue then calls
 * that on first use, and `close()` closes the connection.
 *
 * @example
 * ```js
 * import { connect } from '@nats-io/transport-node';
 * import { natsQueue } from 'one-track-nats';
 *
 * const queue = natsQueue(() => connect({ servers: process.env.NATS_URL }), { name: 'receipts' });
 * await queue.enqueue('POST', '/send', {}, { order: 7 });
 * await queue.stats(); // => { waiting: 1, active: 0, dead: 0 }
 * await queue.close();
 * ```
 */
export function natsQueue(
  connection: NatsConnection | (() => Promise<NatsConnection>),
  options: ClientOptions,
): NatsQueue {
  const isOwn = typeof connection === 'function';
  if (!isOwn) checkConnection('natsQueue()', connection);
  checkOptions('natsQueue()', options, CLIENT_RULES);
  const workers = new Workers();
  let opened: Promise<{ nc: NatsConnection; jobs: Client }> | undefined;

  function open(): NonNullable<typeof opened> {
    opened ??= (async () => (isOwn ? connection() : connection))()
      .then((nc) => ({ nc, jobs: client(nc, options) }))
      .catch((error) => {
        opened = undefined;
        return couldNot('connect to NATS')(error);
      });
    return opened;
  }

  async function work(router: AnyRouteManager, given: object): Promise<Service> {
    checkOptions('work()', given, WORKER_RULES);
    return workOn((await open()).nc, router, { ...options, timeout: undefined, ...given });
  }

  return {
    [WORK_OPTIONS]: Object.keys(WORKER_RULES),
    enqueue: async (...args) => (await open()).jobs.enqueue(...args),
    stats: async () => (await open()).jobs.stats(),
    deadLetters: async (page) => (await open()).jobs.deadLetters(page),
    retry: async (letter) => (await open()).jobs.retry(letter),
    discard: async (letter) => (await open()).jobs.discard(letter),
    work: (router, given = {}) => workers.add(work(router, given)),
    async close() {
      await workers.stop();
      const last = await opened?.catch(() => undefined);
      opened = undefined;
      if (isOwn) await last?.nc.close();
    },
  };
}
