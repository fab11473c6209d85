// A delayed job waits as a delivered message that the server has been told to deliver again later.
// When it is due, a copy takes its place, so that the deliveries spent waiting are not attempts.
import { dead, LONGEST_DELAY, type Outcome, type Worker } from 'one-track-jobs/internal';
import { isFull } from '../errors.js';
import { withId } from '../store/headers.js';
import type { Store } from '../store/store.js';
import type { Delivery } from './delivery.js';

// No job's encoded id has a colon, so these cannot be mistaken for one.
const DUE = 'due:';
const WAITING = 'waiting:';

/** How many deliveries, beside the first, a delayed job may have spent on waiting for its time. */
const EXTRA_WAITS = 3;

/** Which attempt a delayed job makes now, or else the outcome by which it waits or gives way to its copy. */
export async function whenDue(
  store: Store,
  { report }: Worker<Delivery>,
  delivery: Delivery,
  notBefore: number,
): Promise<number | Outcome> {
  const { message, data, key, attempt: count, attempts, settings } = delivery;
  if (message.headers?.get('Nats-Msg-Id').startsWith(DUE)) return count;
  const wait = Math.min(Math.ceil(notBefore - Date.now()), LONGEST_DELAY);
  // After an operator's `max_deliver`, the server never delivers a job again.
  if (wait > 0 && count < settings.maxDeliver) return { kind: 'retry', delay: wait };
  const headers = withId((wait > 0 ? WAITING : DUE) + key);
  try {
    await store.put('jobs', { data, headers, isReplacement: true });
    return { kind: 'done' };
  } catch (cause) {
    if (wait > 0) {
      const reason = `The delayed job reached the consumer's max_deliver, and could not be queued again: ${(cause as Error).message}`;
      return dead(undefined, reason, 0);
    }
    if (!isFull(cause)) report(delivery.error('is due and could not be queued again', cause));
  }
  // As in a stream full of delayed jobs, it runs from where it is, and its deliveries include the waits.
  const attempt = Math.max(count - 1, 1);
  return attempt <= attempts + EXTRA_WAITS ? Math.min(attempt, attempts) : attempt;
}
