import { setTimeout as sleep } from 'node:timers/promises';
import type { AnyRouteManager } from 'one-track';
import { FUNCTION, type Rule } from 'one-track/internal';
import { checkRouter, integer, milliseconds } from '../options.js';
import type { Service, WorkOptions } from '../types.js';
import { BACKOFF } from './backoff.js';
import { type Delivery, type Feed, PAUSE, type Worker } from './feed.js';
import { runDelivery } from './run.js';
import { Runner } from './runner.js';
import { schedulesOf, startSchedules } from './ticks.js';

/** The rules for WorkOptions. */
export const WORK_RULES: Record<keyof WorkOptions, Rule> = {
  concurrency: integer(1),
  attempts: integer(1),
  backoff: BACKOFF,
  timeout: milliseconds(1),
  onError: FUNCTION,
  onDeadLetter: FUNCTION,
};

const REPORT_INTERVAL = 30_000;

/** The loop of every queue: runs the jobs of the feed that `connect` makes, until it is stopped. */
export async function startWorker<Held extends Delivery>(
  name: string,
  router: AnyRouteManager,
  options: WorkOptions,
  connect: (worker: Worker<Held>) => Promise<Feed<Held>>,
): Promise<Service> {
  checkRouter('work()', router);
  const { concurrency = 10, attempts = 10, onError } = options;
  const schedules = schedulesOf(router);
  const worker: Worker<Held> = new Runner(
    { ...options, name, router, concurrency, attempts, onError },
    (delivery) => runDelivery(worker, feed, delivery),
    (delivery) => feed.requeue(delivery),
  );
  const { stopping, stopIntake, report } = worker;
  const feed = await connect(worker);
  const ticking = feed.enqueue && startSchedules(worker, schedules, feed.enqueue);

  /** Pulls whenever a slot is free, also through an outage of the store. */
  async function keepPulling(): Promise<void> {
    const isOver = (): boolean => stopping.aborted || feed.isClosed?.() === true;
    let reportedAt = -Infinity;
    for (let failures = 0; !isOver(); await worker.until(() => worker.free > 0)) {
      try {
        await feed.pull(failures > 0);
        failures = 0;
        reportedAt = -Infinity;
      } catch (cause) {
        if (feed.isFatal?.(cause)) throw cause;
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

  const pulling = keepPulling().finally(stopIntake);
  return feed.toService(pulling.finally(() => ticking));
}
