import type { AnyRouteManager } from 'one-track';
import { toLetter } from '../format/redact.js';
import type { Lease, Outcome, StoredLetter } from '../store.js';
import type { JobContext, Queue, Service, WorkOptions } from '../types.js';
import type { Runner, Task } from './runner.js';
import type { Turns } from './turns.js';

/** A job that a store has given to a worker. */
export interface Delivery extends Lease, Task {
  /** How many attempts it has in all, where the store has a say in that. */
  attempts?: number;
}

/** A running worker, whatever its store. */
export type Worker<Held extends Delivery = Delivery> = Runner<
  Held,
  WorkOptions & { name: string; router: AnyRouteManager; concurrency: number; attempts: number }
>;

/** How one worker gets jobs from its store, and tells it their outcomes. */
export interface Feed<Held = Delivery> {
  /** What the store adds to each job's `ctx`. */
  fields: Pick<JobContext, 'queue'> & { transport: 'job'; nats?: { subject: string } };
  /** Queues the jobs of the router's schedules, which do not run without it. */
  enqueue: Queue['enqueue'] | undefined;
  /** Absent where no job outlives a crash. */
  turns: Turns | undefined;
  /** Asks the store for jobs for the worker to `take`, and waits a while if it has none. */
  pull(afterFailure: boolean): Promise<void>;
  /** Whether no pull will ever work again. */
  isClosed?(): boolean;
  /** Whether an error of `pull` ends the worker. */
  isFatal?(error: unknown): boolean;
  /** For a store that delivers delayed jobs early: which attempt to make, or else what to do instead. */
  whenDue?(delivery: Held, notBefore: number): Promise<number | Outcome>;
  /** Records the outcome of a job that is still held, and releases it. Resolves when its slot is free. */
  settle(delivery: Held, outcome: Outcome, id?: string): Promise<void>;
  /** Returns a job to the queue and releases it, without waiting. */
  requeue(delivery: Held): void;
  /** Makes the worker a service, given the promise that settles once it has stopped pulling. */
  toService(intake: Promise<void>): Service;
}

/** The milliseconds between two tries to reach a store. */
export const PAUSE = 250;

/** Passes a stored letter to `onDeadLetter`, or else logs it as one line, whatever its fields hold. */
export function announce(
  { options, report }: Pick<Worker, 'options' | 'report'>,
  stored: StoredLetter,
): void {
  const { name, onDeadLetter } = options;
  const letter = toLetter(stored);
  if (onDeadLetter) return void (async () => onDeadLetter(letter))().catch(report);
  const { sequence, id, method, path, status, attempts, reason } = letter;
  const fields = { id, method, path: path?.split('?', 1)[0], status, attempts, reason };
  console.error(`A job of "${name}" became dead letter ${sequence}: ${JSON.stringify(fields)}`);
}
