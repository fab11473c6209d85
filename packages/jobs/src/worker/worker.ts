import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { AnyRouteManager } from 'one-track';
import { FUNCTION, type Rule } from 'one-track/internal';
import { toLetter } from '../format/letter.js';
import { checkRouter, integer, milliseconds } from '../options.js';
import type { StoredLetter } from '../store.js';
import type { JobContext, OnError, WorkOptions } from '../types.js';
import { BACKOFF } from './backoff.js';
import { reporter } from './service.js';
import type { Slots } from './slots.js';
import { type ScheduledRoute, schedulesOf } from './ticks.js';
import { Turns } from './turns.js';

/** The settings and state of a running worker, whatever its store. */
export interface Worker extends WorkOptions {
  name: string;
  router: AnyRouteManager;
  schedules: ScheduledRoute[];
  concurrency: number;
  attempts: number;
  /** What the store adds to each job's `ctx`. */
  fields: Pick<JobContext, 'queue'>;
  /** Absent where no job outlives a crash. */
  turns: Turns | undefined;
  report: OnError<JobContext>;
  /** Aborted, by `stopIntake`, once the worker takes no more jobs. */
  stopping: AbortSignal;
  stopIntake(): void;
}

/** The rules for WorkOptions. */
export const WORK_RULES: Record<keyof WorkOptions, Rule> = {
  concurrency: integer(1),
  attempts: integer(1),
  backoff: BACKOFF,
  timeout: milliseconds(1),
  onError: FUNCTION,
  onDeadLetter: FUNCTION,
};

/** The milliseconds between two tries to reach a store. */
export const PAUSE = 250;

const REPORT_INTERVAL = 30_000;

/** Checks a worker's router and fills in its defaults. */
export function createWorker(
  name: string,
  router: AnyRouteManager,
  options: WorkOptions,
  fields: Worker['fields'],
): Worker {
  checkRouter('work()', router);
  const stopping = new AbortController();
  // Each schedule listens to it, and so does each job whose dead letter cannot be stored.
  setMaxListeners(0, stopping.signal);
  return {
    ...options,
    name,
    router,
    schedules: schedulesOf(router),
    concurrency: options.concurrency ?? 10,
    attempts: options.attempts ?? 10,
    fields,
    turns: new Turns(),
    report: reporter(options.onError),
    stopping: stopping.signal,
    stopIntake: () => stopping.abort(),
  };
}

interface Intake {
  /** Asks the store for jobs, and waits a while if it has none. */
  pull(afterFailure: boolean): Promise<void>;
  isOver(): boolean;
  /** Whether an error of `pull` ends the worker. */
  isFatal?(error: unknown): boolean;
}

/** Pulls whenever a slot is free, also through an outage of the store, until the intake is over. */
export async function keepPulling<Item>(
  { name, report }: Worker,
  slots: Slots<Item>,
  { pull, isOver, isFatal }: Intake,
): Promise<void> {
  let reportedAt = -Infinity;
  let failures = 0;
  for (; !isOver(); await slots.vacancy()) {
    try {
      await pull(failures > 0);
      failures = 0;
      reportedAt = -Infinity;
    } catch (cause) {
      if (isFatal?.(cause)) throw cause;
      if (isOver()) break;
      // An election or a lost connection shows as one failed pull, and the next one works.
      if (++failures > 1 && performance.now() - reportedAt > REPORT_INTERVAL) {
        reportedAt = performance.now();
        report(new Error(`"${name}" cannot take jobs, and keeps trying: ${cause}`, { cause }));
      }
      await sleep(PAUSE);
    }
  }
}

/** Passes a stored letter to `onDeadLetter`, or else logs it as one line, whatever its fields hold. */
export function announce({ name, onDeadLetter, report }: Worker, stored: StoredLetter): void {
  const letter = toLetter(stored);
  if (onDeadLetter) return void (async () => onDeadLetter(letter))().catch(report);
  const { sequence, id, method, path, status, attempts, reason } = letter;
  const fields = { id, method, path: path?.split('?', 1)[0], status, attempts, reason };
  console.error(`A job of "${name}" became dead letter ${sequence}: ${JSON.stringify(fields)}`);
}
