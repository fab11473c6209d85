import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { type AnyRouteManager, POST } from 'one-track';
import { ID } from '../format/request.js';
import type { Queue, Timetable } from '../types.js';
import type { Worker } from './feed.js';

/** A route with one of its schedules. */
type ScheduledRoute = { method: string; path: string; schedule: Timetable };

/** For how many milliseconds after its time a tick is still queued. Stores remember its id for longer. */
const GRACE = 60_000;

/** The clock is read this often, because it can be set, and timers stand still while a machine sleeps. */
const LONGEST_SLEEP = 10_000;
const RETRY_PAUSE = 1000;

/** A router's scheduled routes. Throws for one that a job could not reach. */
export function schedulesOf(router: AnyRouteManager): ScheduledRoute[] {
  return router.routes.flatMap(({ method, path, steps }) =>
    steps.flatMap((step) => {
      const { schedule } = step as { schedule?: Timetable };
      if (typeof schedule?.nextRun !== 'function') return [];
      if (/[:*{\\]/.test(path)) {
        throw new TypeError(
          `${method} ${path} has a Schedule, so it needs a path without parameters`,
        );
      }
      return { method: method === 'ALL' ? POST : method, path, schedule };
    }),
  );
}

/** Queues a job for each tick, until the worker stops. Every worker does, and the id makes them one job. */
export async function startSchedules(
  { stopping, report }: Pick<Worker, 'stopping' | 'report'>,
  schedules: ScheduledRoute[],
  enqueue: Queue['enqueue'],
): Promise<void> {
  const pause = (time: number): Promise<void> =>
    sleep(time, undefined, { signal: stopping }).catch(() => undefined);

  async function keep({ method, path, schedule }: ScheduledRoute): Promise<void> {
    let tick = firstTick(schedule);
    let hasFailed = false;
    while (tick && !stopping.aborted) {
      const left = tick.getTime() - Date.now();
      try {
        if (left > 0) await pause(Math.min(left, LONGEST_SLEEP));
        else if (left < -GRACE) tick = firstTick(schedule);
        else {
          await enqueue(method, path, undefined, undefined, { id: idOf(method, path, tick) });
          tick = schedule.nextRun(tick);
          hasFailed = false;
        }
      } catch (cause) {
        const text = `The schedule of ${method} ${path} cannot queue its job, and keeps trying`;
        if (!hasFailed) report(new Error(`${text}: ${cause}`, { cause }));
        hasFailed = true;
        await pause(RETRY_PAUSE);
      }
    }
  }

  await Promise.all(schedules.map(keep));
}

/** The latest tick that has just been missed, or else the next one. */
function firstTick({ nextRun }: Timetable): Date | undefined {
  const now = Date.now();
  let tick = nextRun(new Date(now - GRACE));
  for (let next = tick; next && next.getTime() <= now; next = nextRun(next)) tick = next;
  return tick;
}

function idOf(method: string, path: string, tick: Date): string {
  const id = `${method} ${path} ${tick.toISOString()}`;
  return ID.accepts(id) ? id : createHash('sha256').update(id).digest('hex');
}
