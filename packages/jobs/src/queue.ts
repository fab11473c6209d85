import type { AnyRouteManager } from 'one-track';
import { checkOptions } from 'one-track/internal';
import { WORK_OPTIONS } from './options.js';
import { couldNot, createProducer } from './producer.js';
import type { Outcome, Store } from './store.js';
import type { DrainableQueue, QueueOptions, Service, WorkOptions } from './types.js';
import type { Delivery, Feed, Worker } from './worker/feed.js';
import { poll } from './worker/polling.js';
import { Workers } from './worker/service.js';
import { startWorker, WORK_RULES } from './worker/worker.js';

/** The queue whose jobs a store keeps. */
export function createQueue(store: Store, queueOptions: QueueOptions): DrainableQueue {
  const { name } = store;
  const producer = createProducer(store, queueOptions);
  const workers = new Workers();

  async function work(router: AnyRouteManager, options: WorkOptions = {}): Promise<Service> {
    checkOptions('work()', options, WORK_RULES);
    const connect = (worker: Worker): Promise<Feed> => poll(store, worker, producer.enqueue);
    return workers.add(startWorker(name, router, options, connect));
  }

  async function drain(
    router: AnyRouteManager,
    options: WorkOptions = {},
  ): Promise<{ done: number; failed: number }> {
    checkOptions('drain()', options, WORK_RULES);
    const failed = new Set<string>();
    let done = 0;
    let failure: unknown;
    async function connect(worker: Worker): Promise<Feed> {
      const feed = await poll(store, worker);
      function fail(error: unknown): void {
        failure = error;
        worker.stopIntake();
      }
      function settle(delivery: Delivery, outcome: Outcome, id?: string): Promise<void> {
        const job = id ?? String(delivery.data);
        failed.delete(job);
        if (outcome.kind === 'done') done++;
        else failed.add(job);
        return feed.settle(delivery, outcome);
      }
      return { ...feed, pull: () => feed.pull(false).catch(fail), settle };
    }
    await (await workers.add(startWorker(name, router, options, connect))).closed;
    if (failure) throw failure;
    return { done, failed: failed.size };
  }

  return {
    ...producer,
    [WORK_OPTIONS]: Object.keys(WORK_RULES),
    work: (...args) => work(...args).catch(couldNot(`start a worker of "${name}"`)),
    drain: (...args) => drain(...args).catch(couldNot(`drain "${name}"`)),
    async close() {
      await workers.stop();
      await store.close?.();
    },
  };
}
