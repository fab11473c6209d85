import { setTimeout as sleep } from 'node:timers/promises';
import type { Msg, Subscription } from '@nats-io/nats-core';
import { keepPulling, PAUSE, type Slots } from 'one-track-jobs/internal';
import { isClosing } from '../connection.js';
import { type ConsumerSettings, UnusableConsumerError } from './consumer.js';
import { Delivery } from './delivery.js';
import { Puller } from './puller.js';
import type { Worker } from './worker.js';

/** How often the consumer is read again, for settings that an operator has changed. */
const REFRESH_INTERVAL = 10_000;

/** About how many bytes one pull asks for. On a slow link, more would use up `ackWait` in transit. */
const PULL_BYTES = 2 * 1024 * 1024;

/** Pulls jobs for a worker's free slots, until it is stopped or its connection closes. */
export function startIntake(
  worker: Worker,
  slots: Slots<Delivery>,
  initial: ConsumerSettings,
  refresh: () => Promise<ConsumerSettings>,
): { subscription: Subscription; ended: Promise<void> } {
  const { store, acks, report, stopping } = worker;
  const { service } = store.names;
  const puller = new Puller(store, take);
  const { subscription } = puller;
  const isOver = (): boolean => stopping.aborted || isClosing(store.nc) || subscription.isClosed();
  let settings = initial;
  let refreshedAt = performance.now();
  let { jobSize } = initial;

  function take(message: Msg): void {
    jobSize = Math.max(jobSize, message.data.length);
    const delivery = new Delivery(message, settings);
    if (acks.hold(delivery)) slots.add(delivery);
  }

  async function pull(afterFailure: boolean): Promise<void> {
    // A deleted consumer shows as a failed pull, or as a rejected acknowledgement.
    const interval = acks.isRejected ? 4 * PAUSE : REFRESH_INTERVAL;
    if (afterFailure || performance.now() - refreshedAt > interval) {
      settings = await refresh();
      refreshedAt = performance.now();
      if (settings.isNew) {
        report(new Error(`The consumer of "${service}" was deleted, and has been made anew`));
      }
    }
    // A job that is run while none can be acknowledged would only run again.
    if (acks.isRejected) return sleep(PAUSE);
    if (isOver() || slots.free === 0) return;
    const batch = Math.min(slots.free, settings.maxBatch, Math.floor(PULL_BYTES / jobSize) || 1);
    // The estimate follows the largest recent jobs.
    jobSize /= 2;
    acks.flush();
    await puller.pull(batch);
  }

  async function run(): Promise<void> {
    const isFatal = (error: unknown): boolean => error instanceof UnusableConsumerError;
    await keepPulling(worker, slots, { pull, isOver, isFatal });
    const denial = subscription.isClosed() && (await subscription.closed);
    if (denial) throw denial;
  }

  return { subscription, ended: run() };
}
