import type { AnyRouteManager, Context } from 'one-track';

/** The headers of a request: an object, or pairs such as a web `Headers`. */
export type GivenHeaders =
  | Readonly<Record<string, string | number | readonly string[] | undefined>>
  | Iterable<readonly [string, string]>;

/** Stores jobs and runs them. It connects on first use, and its methods reject with RouteErrors. */
export interface Queue {
  /** Resolves once the job is stored. The same `id` twice within the duplicate window is one job. */
  enqueue(
    method: string,
    path: string,
    headers?: GivenHeaders,
    body?: unknown,
    options?: EnqueueOptions,
  ): Promise<{ id: string; duplicate: boolean }>;
  /** Counts the waiting jobs, the active ones and the dead letters. */
  stats(): Promise<JobStats>;
  /** Lists the jobs that failed permanently, oldest first, with credentials redacted. */
  deadLetters(page?: Page): Promise<DeadLetter[]>;
  /** Queues a dead letter's job again, unredacted and under its old id, and removes the letter. */
  retry(letter: LetterKey): Promise<void>;
  /** Removes a dead letter without running its job. */
  discard(letter: LetterKey): Promise<void>;
  /** Runs the jobs, each at least once, and the router's schedules. Resolves once it is ready. */
  work(router: AnyRouteManager, options?: WorkOptions): Promise<Service>;
  /** Stops the queue's workers, and closes what it has opened. A connection that you gave it stays open. */
  close(): Promise<void>;
}

/** A queue whose jobs a test or a script can run to the end. */
export interface DrainableQueue<Options = WorkOptions> extends Queue {
  /** Runs jobs until none is due, and counts the jobs that are done and those whose latest attempt failed. */
  drain(router: AnyRouteManager, options?: Options): Promise<{ done: number; failed: number }>;
}

/** The options that every queue has. */
export interface QueueOptions {
  /** Headers for every job or call, or a function that returns them. A request's own headers win. */
  headers?: GivenHeaders | (() => GivenHeaders | PromiseLike<GivenHeaders>) | undefined;
}

/** The options of `enqueue`. */
export interface EnqueueOptions {
  /** The same id twice within the duplicate window is one job. Default: a random UUID. */
  id?: string | undefined;
  /** The job does not run before this many milliseconds have passed. */
  delay?: number | undefined;
  /** On Postgres, the transaction in which to store the job. The other queues reject it. */
  db?: object | undefined;
}

/** The options of a queue's `work`. Times are in milliseconds. */
export interface WorkOptions {
  /** How many jobs run at a time. Default: 10. */
  concurrency?: number | undefined;
  /** How many times a job is tried before it becomes a dead letter. Default: 10. */
  attempts?: number | undefined;
  /** The wait before the second attempt, which then doubles, or an array of waits. Default: 1 s. */
  backoff?: number | readonly number[] | undefined;
  /** How long an attempt may take before it is aborted and the job is retried. Default: no limit. */
  timeout?: number | undefined;
  /** Receives the real error behind each 5xx, and the worker's own errors. Default: the console. */
  onError?: OnError<JobContext> | undefined;
  /** Receives each dead letter once it is stored, with credentials redacted. Default: a line on the console. */
  onDeadLetter?: ((letter: DeadLetter) => unknown) | undefined;
}

/** Receives an error, with the `ctx` of the request if a step threw it. */
export type OnError<Ctx> = (error: unknown, ctx?: Ctx) => unknown;

/** The `ctx` of a job. */
export interface JobContext extends Context {
  /** The job's id. It is the same on every attempt, and after a retry from the dead letters. */
  id: string;
  /** The number of this attempt, from 1. */
  attempt: number;
  /** Where the job came from. It is optional only so that a JobContext can be built by hand. */
  queue?: { system: string; destination: string } | undefined;
}

/** A running worker, or a service that responds to NATS calls. */
export interface Service {
  /**
   * Like `stop()`, but after `timeout` milliseconds it aborts the handlers that still run,
   * returns their jobs to the queue and resolves, even if the server does not respond.
   */
  stop(options: { timeout?: number | undefined }): Promise<void>;
  /** Takes no more calls or jobs, and finishes those that it has. The connection stays open. */
  stop(): Promise<void>;
  /**
   * Resolves once the service has ended, by `stop()` or because you closed its connection.
   * Rejects if it cannot continue; `onError` gets that error too.
   */
  readonly closed: Promise<void>;
}

/** How many jobs a queue has. */
export interface JobStats {
  /** The jobs that wait for a worker, for their time or for a retry. */
  waiting: number;
  /** The jobs that are running. On NATS, also those that await a retry or their time. */
  active: number;
  /** The dead letters. */
  dead: number;
}

/** A job that failed permanently, with credentials redacted. An unreadable one has none of the job's fields. */
export interface DeadLetter {
  /** Its sequence number among the queue's dead letters. */
  sequence: number;
  /** When it was stored, in ISO 8601. With `sequence`, this is what identifies it. */
  failedAt: string;
  /** The error's message, or the real error behind a 5xx. */
  reason: string;
  /** The status of the last attempt. There is none if the worker died. */
  status: number | undefined;
  /** How many attempts were made. */
  attempts: number | undefined;
  id?: string;
  method?: string;
  path?: string;
  headers?: Record<string, string | string[]>;
  body?: unknown;
}

/** As much of a dead letter as is needed to find it again. */
export type LetterKey = Pick<DeadLetter, 'sequence' | 'failedAt'>;

/** Which dead letters to list. */
export interface Page {
  /** Only those with a higher `sequence`. */
  after?: number | undefined;
  /** The maximum number to list. */
  limit?: number | undefined;
}

/** When a scheduled route runs. */
export interface Timetable {
  readonly cron: string;
  readonly timezone: string;
  /** The first tick after a time, which is by default now. */
  nextRun(after?: Date): Date | undefined;
}
