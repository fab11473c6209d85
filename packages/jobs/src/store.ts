import type { DeadLetter, JobStats, LetterKey } from './types.js';

/** A job to store. */
export interface NewJob {
  id: string;
  /** False for a random id, which no other job will have. */
  hasOwnId: boolean;
  /** The whole job, as JSON in UTF-8. A store returns these bytes unchanged. */
  data: Uint8Array;
  /** For how many milliseconds it must not be taken. */
  delay: number;
  /** The caller's transaction, as it was given to `enqueue`. */
  db: object | undefined;
}

/** A job that one worker holds. A store adds what it needs to find the job again. */
export interface Lease {
  data: Uint8Array;
  /** How often the job has been taken, from 1. This counts the attempts whose worker died. */
  attempt: number;
}

/** Why a job became a dead letter. */
export type Failure = Pick<DeadLetter, 'status' | 'reason' | 'attempts'>;

/** What becomes of a job after an attempt. */
export type Outcome =
  { kind: 'done' } | { kind: 'retry'; delay: number } | { kind: 'dead'; failure: Failure };

/** A dead letter as a store keeps it, not yet redacted. */
export interface StoredLetter extends LetterKey, Failure {
  data: Uint8Array;
}

/** What recording an outcome gave: a new dead letter's key, or whether the job was still held. */
export type Receipt = LetterKey | boolean;

/** Where a queue keeps its jobs. A RouteError reaches the user as it is, and any other error as a 503. */
export interface Storage {
  /** OpenTelemetry's `messaging.system`. */
  readonly system: string;
  /** The queue's name. */
  readonly name: string;
  /** The most bytes that a job's `data` may have. */
  readonly sizeLimit: number;
  /** Whether `add` honours `db`. */
  readonly hasTransactions?: boolean;
  /** Resolves with false for a duplicate. An id is remembered for at least two minutes, even if its job is done. */
  add(job: NewJob): Promise<boolean>;
  stats(): Promise<JobStats>;
  /** The dead letters whose sequence numbers are above `after`, in order. `limit` may be `Infinity`. */
  letters(after: number, limit: number): Promise<StoredLetter[]>;
  /** With `isRetried`, its job is queued with no attempts made. Resolves with false if there is no such letter. */
  removeLetter(letter: LetterKey, isRetried: boolean): Promise<boolean>;
  /** Called after the queue's workers have stopped. The store connects again if it is used again. */
  close?(): Promise<void>;
}

/** A Storage that lends its jobs to workers. Each worker makes one call of each kind at a time. */
export interface Store<Held extends Lease = Lease> extends Storage {
  /** After how many milliseconds an idle worker looks for jobs without being woken. */
  readonly pollInterval: number;
  /**
   * Prepares a worker, and resolves with the function that ends the watch. `wake` makes the worker
   * look for jobs, now or after `delay` milliseconds. `report` takes errors in the background.
   */
  watch(wake: (delay?: number) => void, report: (error: unknown) => void): Promise<() => unknown>;
  /** Takes up to `count` due jobs, oldest first, without waiting for any. Fewer means that no more are due. */
  take(count: number): Promise<Held[]>;
  /**
   * Records outcomes, and resolves with a receipt for each, in order. It must leave alone a job that
   * has since gone to another worker. If it rejects, it is called again with the same leases.
   */
  settle(results: { lease: Held; outcome: Outcome }[]): Promise<Receipt[]>;
  /** Keeps leases from expiring. `renew` resolves with those that are lost, whose handlers are then aborted. */
  readonly heartbeat?: { interval: number; renew(leases: Held[]): Promise<Held[]> };
}
