import { setTimeout as sleep } from 'node:timers/promises';
import { announce, type Failure } from 'one-track-jobs/internal';
import { isClosing } from '../connection.js';
import { writeFailure } from '../format/letter.js';
import { TERM } from './acks.js';
import { listLetters } from './dead-letters.js';
import type { Delivery } from './delivery.js';
import type { Worker } from './worker.js';

/** The milliseconds between two tries to store a dead letter. */
const PAUSE = 5000;

/** How many bytes of jobs may wait outside the slots. A small job counts as a thousandth of it. */
const MAX_PARKED_BYTES = 64_000_000;

/**
 * Turns a job into a dead letter, and removes it from the queue only once that is stored. Until then
 * the job stays with this worker, so that it does not run again. Resolves when its slot is free.
 */
export async function moveToDeadLetters(
  worker: Worker,
  delivery: Delivery,
  failure: Failure,
): Promise<void> {
  const { store, publisher, acks, report, stopping } = worker;
  const { data } = delivery.message;
  const failureHeaders = writeFailure(delivery.key, failure);
  const headers = publisher.fits(data, failureHeaders) ? failureHeaders : undefined;
  const { reason } = failure;
  if (!headers) acks.report(delivery, `leaves its dead letter no room for the reason: ${reason}`);

  async function storeLetter(): Promise<void> {
    const { seq } = await publisher.put('dead', { data, headers });
    // For `retry` and `discard`, `onDeadLetter` needs the time at which the server stored it.
    const found =
      worker.onDeadLetter &&
      (await listLetters(store, seq - 1, 1).catch((error) => void report(error)));
    const failedAt = found?.[0]?.sequence === seq ? found[0].failedAt : new Date().toISOString();
    announce(worker, { sequence: seq, failedAt, data, ...failure });
    await acks.send(delivery, TERM);
  }

  async function keepTrying(): Promise<void> {
    while (!stopping.aborted && !isClosing(store.nc)) {
      await sleep(PAUSE, undefined, { signal: stopping }).catch(() => undefined);
      if (!acks.holds(delivery)) return;
      try {
        return await storeLetter();
      } catch {
        // The first failure has been reported.
      }
    }
    return acks.sendLater(delivery, PAUSE);
  }

  try {
    return await storeLetter();
  } catch (cause) {
    acks.report(delivery, `stays queued: it failed (${reason}), and so did its dead letter`, cause);
  }
  // Other jobs need the slot, and in a full account it is they that make room.
  const weight = Math.max(data.length, MAX_PARKED_BYTES / 1000);
  if (worker.parkedBytes + weight > MAX_PARKED_BYTES) return keepTrying();
  worker.parkedBytes += weight;
  void keepTrying().then(() => {
    worker.parkedBytes -= weight;
  });
}
