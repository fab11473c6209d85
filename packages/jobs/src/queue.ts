import { couldNot, createProducer } from './producer.js';
import type { Lease, Store } from './store.js';
import type { DrainableQueue, QueueOptions } from './types.js';
import { Workers } from './worker/service.js';
import { drainStore, workStore } from './worker/store-worker.js';

/** The queue whose jobs a store keeps. */
export function createQueue<Held extends Lease>(
  store: Store<Held>,
  queueOptions: QueueOptions,
): DrainableQueue {
  const producer = createProducer(store, queueOptions);
  const workers = new Workers();
  const notStarted = couldNot(`start a worker of "${store.name}"`);
  return {
    ...producer,
    work: (router, options = {}) =>
      workers
        .add(workStore(store, router, options, { enqueue: producer.enqueue }))
        .catch(notStarted),
    drain: (router, options = {}) =>
      drainStore(store, router, options, workers).catch(couldNot(`drain "${store.name}"`)),
    async close() {
      await workers.stop();
      await store.close?.();
    },
  };
}
