import { setTimeout as sleep } from 'node:timers/promises';
import type { JsMsg } from '@nats-io/jetstream';
import { isEnding } from '../connection.js';
import { type Failure, writeFailure } from '../format/letter.js';
import type { Store } from '../store/store.js';
import { delayAfter } from './backoff.js';
import type { Binding } from './consumer.js';
import type { Setback } from './run.js';
import type { Turns } from './turns.js';

/** What a worker brings to each job. */
export interface Worker {
  store: Store;
  turns: Turns;
  attempts: number;
  backoff: number | readonly number[];
  run(data: Uint8Array, attempt: number): Promise<Setback | undefined>;
  report(error: unknown): unknown;
  signal: AbortSignal;
}

const BURIAL_PAUSE = 5000;
const NO_RESULT =
  'The last attempt recorded no result: its worker died, was blocked or could not reach the store';

/** A stored job's identity, also across a stream that was made anew. */
export function keyOf(message: JsMsg): string {
  return `${message.seq}:${message.timestampNanos}`;
}

/** Runs a delivered job, and tells the server whether it is finished or comes again. */
export async function settle(worker: Worker, message: JsMsg, binding: Binding): Promise<void> {
  const attempt = message.info.deliveryCount;
  // One delivery is kept in hand, to store a job that killed its worker on the last attempt.
  const attempts = Math.min(worker.attempts, binding.maxDeliver - 1);
  const giveUp = (failure: Failure): Promise<void> =>
    bury(worker, message, failure, attempt >= binding.maxDeliver);
  if (attempt > attempts) return giveUp({ status: undefined, reason: NO_RESULT, attempts });

  async function tryOnce(): Promise<void> {
    const setback = await worker.run(message.data, attempt);
    if (!setback) return message.ack();
    const { status, reason, isFinal } = setback;
    if (isFinal || attempt === attempts) return giveUp({ status, reason, attempts: attempt });
    message.nak(delayAfter(attempt, worker.backoff));
  }
  // Taking turns costs time, so it is kept for the last two attempts.
  const isAtRisk = attempt > 1 && attempt >= attempts - 1;
  return isAtRisk ? worker.turns.run(message, tryOnce) : tryOnce();
}

/** Lets a job go only once its dead letter is stored. */
async function bury(
  { store, report, signal }: Worker,
  message: JsMsg,
  failure: Failure,
  isLastDelivery: boolean,
): Promise<void> {
  const { data, seq } = message;
  const headers = writeFailure(keyOf(message), failure);
  const fits = store.fits(data, headers);
  const tell = (text: string, cause?: unknown): unknown =>
    report(new Error(`Job ${seq} of ${store.names.jobs.stream} ${text}`, { cause }));
  if (!fits) tell(`leaves its dead letter no room for the reason: ${failure.reason}`);
  for (;;) {
    try {
      await store.put('dead', data, fits ? headers : undefined);
      return message.ack();
    } catch (cause) {
      tell(
        `stays queued: it failed (${failure.reason}), and so did its dead letter: ${cause}`,
        cause,
      );
    }
    // Handing it back frees the slot, but the server would never deliver it again.
    if (!isLastDelivery) return message.nak(BURIAL_PAUSE);
    await sleep(BURIAL_PAUSE, undefined, { signal }).catch(() => undefined);
    if (signal.aborted || isEnding(store.nc)) return;
  }
}
