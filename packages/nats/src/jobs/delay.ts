// A delayed job waits as a delivered message that the server has been told to deliver again later.
// When it is due, a copy takes its place, so that the deliveries spent waiting are not attempts.
import { LONGEST_DELAY, toFailure } from 'one-track-jobs/internal';
import { withId } from '../format/letter.js';
import { isFull } from '../store/errors.js';
import { ACK } from './acks.js';
import type { Delivery } from './delivery.js';
import { moveToDeadLetters } from './store-dead-letter.js';
import type { Worker } from './worker.js';

// No job's encoded id has a colon, so these cannot be mistaken for one.
const DUE = 'due:';
const WAITING = 'waiting:';

/** Whether a delayed job is the copy that was stored when it became due. */
export function isReleased({ message }: Delivery): boolean {
  return message.headers?.get('Nats-Msg-Id').startsWith(DUE) ?? false;
}

/**
 * Makes a delayed job wait, or replaces it with its copy if it is due. Resolves with false if it is
 * due and no copy can be stored, as in a stream that is full of delayed jobs.
 */
export async function postpone(
  worker: Worker,
  delivery: Delivery,
  notBefore: number,
): Promise<boolean> {
  const { acks, publisher } = worker;
  const wait = Math.min(Math.ceil(notBefore - Date.now()), LONGEST_DELAY);
  if (wait > 0 && !delivery.isLast) {
    await acks.sendLater(delivery, wait);
    return true;
  }
  const headers = withId((wait > 0 ? WAITING : DUE) + delivery.key);
  try {
    await publisher.put('jobs', { data: delivery.message.data, headers, isReplacement: true });
  } catch (cause) {
    if (wait > 0) {
      const reason = `The delayed job reached the consumer's max_deliver, and could not be queued again: ${(cause as Error).message}`;
      await moveToDeadLetters(worker, delivery, toFailure(undefined, reason, 0));
      return true;
    }
    if (!isFull(cause)) acks.report(delivery, 'is due and could not be queued again', cause);
    return false;
  }
  await acks.send(delivery, ACK);
  return true;
}
