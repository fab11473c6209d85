import type { RouteError } from 'one-track';
import { NEWER_VERSION } from '../format/message.js';
import { type Job, readJob } from '../format/request.js';
import type { Failure, Lease, Outcome } from '../store.js';
import { retryDelay } from './backoff.js';
import type { Execution } from './execution.js';
import { type FailedAttempt, runJob } from './run.js';
import type { Worker } from './worker.js';

/** A job that a store has given to this worker. */
export interface Delivery extends Lease {
  /** How many attempts the job has in all. */
  attempts: number;
  execution: Execution;
  /**
   * For a store that delivers delayed jobs early. It resolves with the number of the attempt to make,
   * or with `undefined` if it has postponed the job.
   */
  whenDue?(notBefore: number): Promise<number | undefined>;
  /** Records the outcome, and resolves when the slot is free. An unreadable job has no `id`. */
  settle(outcome: Outcome, id?: string): Promise<void>;
}

const NO_RESULT =
  'The last attempt recorded no result: its worker died, was stopped or blocked, or could not reach the server';

const MAX_REASON_BYTES = 1000;

/** A dead letter's failure, with its reason cut to the length that every store keeps. */
export function toFailure(status: number | undefined, reason: string, attempts: number): Failure {
  return { status, reason: Buffer.from(reason).toString('utf8', 0, MAX_REASON_BYTES), attempts };
}

/** Runs a delivered job and settles it. Resolves when its slot is free. */
export async function runDelivery(worker: Worker, delivery: Delivery): Promise<void> {
  const { attempts, whenDue, settle } = delivery;
  function outcomeOf(failed: FailedAttempt, attempt: number): Outcome {
    return failed.isFinal || attempt >= attempts
      ? { kind: 'dead', failure: toFailure(failed.status, failed.reason, attempt) }
      : { kind: 'retry', delay: retryDelay(attempt, worker.backoff, failed.retryAfter) };
  }

  let job: Job;
  try {
    job = readJob(delivery.data);
  } catch (error) {
    const { code: status, message: reason } = error as RouteError;
    // During a deploy, a newer worker may take the next attempt.
    const failed = { status, reason, isFinal: status !== NEWER_VERSION };
    return settle(outcomeOf(failed, Math.min(delivery.attempt, attempts)));
  }

  const { id, notBefore } = job;
  const attempt = whenDue && notBefore !== undefined ? await whenDue(notBefore) : delivery.attempt;
  if (attempt === undefined) return;
  if (attempt > attempts) {
    return settle({ kind: 'dead', failure: toFailure(undefined, NO_RESULT, attempts) }, id);
  }

  // Taking turns costs time, so it is kept for the last two attempts.
  const isNearLastAttempt = attempt > 1 && attempt >= attempts - 1;
  const endTurn = isNearLastAttempt ? await worker.turns?.wait(id, attempt) : undefined;
  const failed = await runJob(worker, job, attempt, delivery.execution);
  await settle(failed ? outcomeOf(failed, attempt) : { kind: 'done' }, id);
  // The outcome leaves in this turn of the event loop, before the next job can crash the worker.
  if (endTurn) setImmediate(endTurn);
}
