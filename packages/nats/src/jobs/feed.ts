import { setTimeout as sleep } from 'node:timers/promises';
import type { Msg } from '@nats-io/nats-core';
import { createProducer, type Feed, PAUSE, Turns, type Worker } from 'one-track-jobs/internal';
import { isClosing, warnOnce } from '../connection.js';
import { toNatsService } from '../service.js';
import type { Store } from '../store/store.js';
import { createAcks } from './acks.js';
import { ensureConsumer, UnusableConsumerError } from './consumer.js';
import { whenDue } from './delay.js';
import { type Delivery, toDelivery } from './delivery.js';
import { createPuller } from './puller.js';
import { storageOf } from './storage.js';

/** How often the consumer is read again, for settings that an operator has changed. */
const REFRESH_INTERVAL = 10_000;

/** About how many bytes one pull asks for. On a slow link, more would use up `ackWait` in transit. */
const PULL_BYTES = 2 * 1024 * 1024;

/** Gives a worker the jobs of its service's consumer. */
export async function openFeed(store: Store, worker: Worker<Delivery>): Promise<Feed<Delivery>> {
  const { name, attempts } = worker.options;
  const { subject } = store.names.jobs;
  let settings = await store.perform(`start a worker of "${name}"`, () =>
    ensureConsumer(store, attempts),
  );
  let refreshedAt = performance.now();
  let { jobSize } = settings;
  if (settings.warning) warnOnce(store.nc, settings.warning);
  const acks = createAcks(store, worker);
  const { subscription, pullBatch } = createPuller(store, receive);
  const isClosed = (): boolean => isClosing(store.nc) || subscription.isClosed();

  function receive(message: Msg): void {
    jobSize = Math.max(jobSize, message.data.length);
    const delivery = toDelivery(message, settings);
    if (acks.claim(delivery)) worker.take(delivery);
  }

  async function pull(afterFailure: boolean): Promise<void> {
    // A deleted consumer shows as a failed pull, or as a rejected acknowledgement.
    const interval = acks.isRejected() ? 4 * PAUSE : REFRESH_INTERVAL;
    if (afterFailure || performance.now() - refreshedAt > interval) {
      settings = await ensureConsumer(store, attempts);
      refreshedAt = performance.now();
      if (settings.isNew) {
        worker.report(new Error(`The consumer of "${name}" was deleted, and has been made anew`));
      }
    }
    // A job that is run while none can be acknowledged would only run again.
    if (acks.isRejected()) return sleep(PAUSE);
    if (worker.stopping.aborted || isClosed() || worker.free === 0) return;
    const batch = Math.min(worker.free, settings.maxBatch, Math.floor(PULL_BYTES / jobSize) || 1);
    // The estimate follows the largest recent jobs.
    jobSize /= 2;
    acks.flush();
    await pullBatch(batch);
  }

  const link = { kind: 'worker' as const, stallTime: 2 * settings.ackWait, close: acks.close };
  const queue = { system: 'nats', destination: subject };
  return {
    fields: { transport: 'job', queue, nats: { subject } },
    enqueue: createProducer(storageOf(store), store.options).enqueue,
    turns: new Turns(),
    pull,
    isClosed,
    isFatal: (error) => error instanceof UnusableConsumerError,
    whenDue: (delivery, notBefore) => whenDue(store, worker, delivery, notBefore),
    settle: acks.settle,
    requeue: acks.requeue,
    toService: (intake) => toNatsService(worker, store.nc, subscription, { ...link, intake }),
  };
}
