import type { RouteError } from 'one-track';
import { NEWER_VERSION } from '../format/message.js';
import { type Job, readJob } from '../format/request.js';
import { ACK, nak } from './acks.js';
import { retryDelay } from './backoff.js';
import { isReleased, postpone } from './delay.js';
import type { Delivery } from './delivery.js';
import { type FailedAttempt, runJob } from './run.js';
import { moveToDeadLetters } from './store-dead-letter.js';
import type { Worker } from './worker.js';

const NO_RESULT =
  'The last attempt recorded no result: its worker died, was stopped or blocked, or could not reach the server';

/** How many deliveries, beside the first, a delayed job may have spent on waiting for its time. */
const EXTRA_WAITS = 3;

/** Runs a delivered job and acknowledges its outcome. Resolves when its slot is free. */
export async function handleDelivery(worker: Worker, delivery: Delivery): Promise<void> {
  // One delivery is kept in reserve, to store a job that killed its worker on the last attempt.
  const attempts = Math.min(worker.attempts, delivery.settings.maxDeliver - 1);
  let attempt = delivery.count;
  let job: Job;
  try {
    job = readJob(delivery.message.data);
  } catch (error) {
    const { code: status, message: reason } = error as RouteError;
    // During a deploy, a newer worker may take the next attempt.
    const failure = { status, reason, isFinal: status !== NEWER_VERSION };
    return fail(worker, delivery, failure, Math.min(attempt, attempts), attempts);
  }

  if (job.notBefore !== undefined && !isReleased(delivery)) {
    if (await postpone(worker, delivery, job.notBefore)) return;
    // It is due, but has to run from where it is, so its deliveries include those spent waiting.
    attempt = Math.max(attempt - 1, 1);
    if (attempt <= attempts + EXTRA_WAITS) attempt = Math.min(attempt, attempts);
  }
  if (attempt > attempts) {
    return moveToDeadLetters(worker, delivery, { status: undefined, reason: NO_RESULT, attempts });
  }

  // Taking turns costs time, so it is kept for the last two attempts.
  const isNearLastAttempt = attempt > 1 && attempt >= attempts - 1;
  const endTurn = isNearLastAttempt ? await worker.turns.wait(delivery) : undefined;
  const failure = await runJob(worker, job, attempt, delivery.execution);
  if (failure) await fail(worker, delivery, failure, attempt, attempts);
  else await worker.acks.send(delivery, ACK);
  // The acknowledgement leaves in this turn of the event loop, before the next job can crash the worker.
  if (endTurn) setImmediate(endTurn);
}

async function fail(
  worker: Worker,
  delivery: Delivery,
  { status, reason, isFinal, retryAfter }: FailedAttempt,
  attempt: number,
  attempts: number,
): Promise<void> {
  // A deadline of `stop` has returned the job to the queue.
  if (!worker.acks.holds(delivery)) return;
  if (isFinal || attempt === attempts) {
    return moveToDeadLetters(worker, delivery, { status, reason, attempts: attempt });
  }
  return worker.acks.send(delivery, nak(retryDelay(attempt, worker.backoff, retryAfter)));
}
