import { type Outcome, runDelivery } from 'one-track-jobs/internal';
import { ACK } from './acks.js';
import { isReleased, postpone } from './delay.js';
import type { Delivery } from './delivery.js';
import { moveToDeadLetters } from './store-dead-letter.js';
import type { Worker } from './worker.js';

/** How many deliveries, beside the first, a delayed job may have spent on waiting for its time. */
const EXTRA_WAITS = 3;

/** Runs a delivered job and acknowledges its outcome. Resolves when its slot is free. */
export function handleDelivery(worker: Worker, delivery: Delivery): Promise<void> {
  const { message, count, execution, settings } = delivery;
  // One delivery is kept in reserve, to store a job that killed its worker on the last attempt.
  const attempts = Math.min(worker.attempts, settings.maxDeliver - 1);

  async function whenDue(notBefore: number): Promise<number | undefined> {
    if (isReleased(delivery)) return count;
    if (await postpone(worker, delivery, notBefore)) return undefined;
    // It is due, but has to run from where it is, so its deliveries include those spent waiting.
    const attempt = Math.max(count - 1, 1);
    return attempt <= attempts + EXTRA_WAITS ? Math.min(attempt, attempts) : attempt;
  }

  async function settle(outcome: Outcome): Promise<void> {
    // A deadline of `stop` has returned the job to the queue.
    if (!worker.acks.holds(delivery)) return;
    if (outcome.kind === 'dead') return moveToDeadLetters(worker, delivery, outcome.failure);
    if (outcome.kind === 'retry') return worker.acks.sendLater(delivery, outcome.delay);
    return worker.acks.send(delivery, ACK);
  }

  const { data } = message;
  return runDelivery(worker, { data, attempt: count, attempts, execution, whenDue, settle });
}
