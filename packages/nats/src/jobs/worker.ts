import type { AnyRouteManager, Context } from 'one-track';
import type { OnError } from '../service.js';
import type { Publisher } from '../store/publisher.js';
import type { Store } from '../store/store.js';
import type { Acknowledgements } from './acks.js';
import type { DeadLetter } from './dead-letters.js';
import type { Turns } from './turns.js';

/** The `ctx` of a job. */
export interface JobContext extends Context {
  /** The job's id. It is the same on every attempt, and after a retry from the dead letters. */
  id: string;
  /** The number of this attempt, from 1. */
  attempt: number;
}

/** The settings and parts of a running `work`. */
export interface Worker {
  router: AnyRouteManager;
  store: Store;
  publisher: Publisher;
  acks: Acknowledgements;
  turns: Turns;
  attempts: number;
  backoff: number | readonly number[] | undefined;
  timeout: number | undefined;
  onDeadLetter: ((letter: DeadLetter) => unknown) | undefined;
  report: OnError<JobContext>;
  /** Aborted once the worker takes no more jobs. */
  stopping: AbortSignal;
  /** The bytes of the failed jobs that wait, outside the slots, for their dead letters to be stored. */
  parkedBytes: number;
}
