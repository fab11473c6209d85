import type { Rule } from 'one-track/internal';
import { milliseconds } from '../options.js';

const DELAY = milliseconds(0);
const DEFAULT_BACKOFF = 1000;
const LONGEST_DOUBLED = 5 * 60_000;
const LONGEST_RETRY_AFTER = 24 * 3600_000;

/** The most that jitter adds to the default back-off, as a part of it. */
const JITTER = 0.25;

/** The rule for the option `backoff`. */
export const BACKOFF: Rule = {
  is: `${DELAY.is}, or an array of them`,
  accepts: (value) =>
    Array.isArray(value) ? value.length > 0 && value.every(DELAY.accepts) : DELAY.accepts(value),
};

/** The wait after a failed attempt: a number doubles each time, and an array's last entry repeats. */
export function delayAfter(attempt: number, backoff: number | readonly number[]): number {
  if (typeof backoff !== 'number') return backoff[Math.min(attempt, backoff.length) - 1] as number;
  const doubled = backoff * 2 ** Math.min(attempt - 1, 32);
  return Math.max(backoff, Math.min(doubled, LONGEST_DOUBLED));
}

/**
 * How many milliseconds a failed job waits: its back-off, or longer if its response has a
 * `retry-after` header. Jitter on the default keeps jobs that failed together from returning together.
 */
export function retryDelay(
  attempt: number,
  backoff: number | readonly number[] | undefined,
  retryAfter: string | undefined,
): number {
  const delay = delayAfter(attempt, backoff ?? DEFAULT_BACKOFF);
  const jitter = backoff === undefined ? Math.round(Math.random() * delay * JITTER) : 0;
  return Math.max(delay, readRetryAfter(retryAfter?.trim() ?? '')) + jitter;
}

/** The header holds a number of seconds or an HTTP date. Anything else asks for no wait. */
function readRetryAfter(value: string): number {
  const wait = /^\d+(\.\d+)?$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now();
  return Math.min(Math.ceil(wait) || 0, LONGEST_RETRY_AFTER);
}
