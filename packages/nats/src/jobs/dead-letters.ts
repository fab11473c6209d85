import { setTimeout as sleep } from 'node:timers/promises';
import { announce, type Failure, type Outcome, type Worker } from 'one-track-jobs/internal';
import { isClosing } from '../connection.js';
import { writeFailure } from '../store/headers.js';
import type { Store } from '../store/store.js';
import type { Delivery } from './delivery.js';
import { readLetter } from './storage.js';

/** The milliseconds between two tries to store a dead letter. */
const PAUSE = 5000;

/** How many bytes of jobs may wait outside the slots. A small job counts as a thousandth of it. */
const MAX_PARKED_BYTES = 64_000_000;

type LetterWriter = (job: Delivery, failure: Failure, freeSlot: () => void) => Promise<Outcome>;

/**
 * Makes the function that stores a job's dead letter, and only then resolves with the outcome that
 * removes the job from the queue. Until then the job stays with this worker, so that it does not run again.
 */
export function createLetterWriter(store: Store, worker: Worker<Delivery>): LetterWriter {
  const { report, stopping } = worker;
  let parkedBytes = 0;

  return async (delivery, failure, freeSlot) => {
    const { data, key } = delivery;
    const { reason } = failure;
    const headers = store.ifFits(data, writeFailure(key, failure));
    if (!headers)
      report(delivery.error(`leaves its dead letter no room for the reason: ${reason}`));

    async function storeLetter(): Promise<Outcome> {
      const { seq: sequence } = await store.put('dead', { data, headers });
      // For `retry` and `discard`, `onDeadLetter` needs the time at which the server stored it.
      const found =
        worker.options.onDeadLetter &&
        (await readLetter(store, sequence).catch((error) => void report(error)));
      const failedAt = found?.sequence === sequence ? found.failedAt : new Date().toISOString();
      announce(worker, { sequence, failedAt, data, ...failure });
      return { kind: 'dead', failure };
    }

    try {
      return await storeLetter();
    } catch (cause) {
      report(
        delivery.error(`stays queued: it failed (${reason}), and so did its dead letter`, cause),
      );
    }
    // Other jobs need the slot, and in a full account it is they that make room.
    const weight = Math.max(data.length, MAX_PARKED_BYTES / 1000);
    const parked = parkedBytes + weight > MAX_PARKED_BYTES ? 0 : weight;
    parkedBytes += parked;
    if (parked) freeSlot();
    let outcome: Outcome | undefined;
    while (!outcome && !stopping.aborted && !isClosing(store.nc)) {
      await sleep(PAUSE, undefined, { signal: stopping }).catch(() => undefined);
      // The first failure has been reported.
      if (!worker.isAbandoned) outcome = await storeLetter().catch(() => undefined);
    }
    parkedBytes -= parked;
    return outcome ?? { kind: 'retry', delay: PAUSE };
  };
}
