import { milliseconds, type Rule } from '../options.js';

const DELAY = milliseconds(0);
const LONGEST_DOUBLED = 5 * 60_000;

/** The rule for the option `backoff`. */
export const BACKOFF: Rule = {
  is: `${DELAY.is}, or a list of them`,
  accepts: (value) =>
    Array.isArray(value) ? value.length > 0 && value.every(DELAY.accepts) : DELAY.accepts(value),
};

/** The wait after a failed attempt: a number doubles each time, and a list's last entry repeats. */
export function delayAfter(attempt: number, backoff: number | readonly number[]): number {
  if (typeof backoff !== 'number') return backoff[Math.min(attempt, backoff.length) - 1] as number;
  const doubled = backoff * 2 ** Math.min(attempt - 1, 32);
  return Math.max(backoff, Math.min(doubled, LONGEST_DOUBLED));
}
