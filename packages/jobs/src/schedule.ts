import { Cron } from 'croner';
import { Only } from 'one-track';
import { checkOptions, describeValue, STRING, toError } from 'one-track/internal';
import type { Timetable } from './types.js';

/**
 * A step that makes a queue's `work` run its route at the times of a cron expression, by default in
 * UTC. Each tick is one job, however many workers run. Only jobs and commands reach the route.
 *
 * @example
 * ```js
 * import RouteManager from 'one-track';
 * import { Schedule } from 'one-track-jobs';
 *
 * const weekdays = Schedule('0 8 * * 1-5', { timezone: 'Europe/Berlin' });
 * new RouteManager().POST('/reminders', weekdays, () => console.log('Good morning'));
 *
 * weekdays.schedule.nextRun(new Date('2030-01-05')).toISOString(); // => '2030-01-07T07:00:00.000Z'
 * ```
 */
export function Schedule(
  cron: string,
  options: { timezone?: string | undefined } = {},
): ReturnType<typeof Only> & { readonly schedule: Timetable } {
  checkOptions('Schedule()', options, { timezone: STRING });
  const { timezone = 'UTC' } = options;
  try {
    new Intl.DateTimeFormat('en', { timeZone: timezone });
  } catch {
    const given = describeValue(timezone);
    throw new TypeError(`Schedule() needs a time zone such as "Europe/Berlin", not ${given}`);
  }
  let times: Cron;
  try {
    // croner takes a string with a colon for one date.
    if (typeof cron !== 'string' || cron.includes(':')) throw new Error('it is not one');
    times = new Cron(cron, { timezone });
    if (!times.nextRun(new Date(0))) throw new Error('no date matches it');
  } catch (cause) {
    const text = `Schedule() cannot use the cron expression ${describeValue(cron)}`;
    throw new TypeError(`${text}: ${toError(cause).message}`, { cause });
  }
  const nextRun = (after?: Date): Date | undefined => times.nextRun(after) ?? undefined;
  return Object.assign(Only('job', 'cli'), { schedule: { cron, timezone, nextRun } });
}
