import { expect, test } from 'vitest';
import { delayAfter, retryDelay } from './backoff.js';

test.for([
  [1000, [1000, 2000, 4000, 256_000, 300_000, 300_000]],
  [0, [0, 0, 0, 0, 0, 0]],
  [600_000, [600_000, 600_000, 600_000, 600_000, 600_000, 600_000]],
  [
    [50, 10],
    [50, 10, 10, 10, 10, 10],
  ],
])('backoff %j', ([backoff, delays]) => {
  expect([1, 2, 3, 9, 10, 5000].map((attempt) => delayAfter(attempt, backoff))).toEqual(delays);
});

test('jitter spreads the default back-off upwards, and leaves a given one exact', () => {
  const delays = Array.from({ length: 200 }, () => retryDelay(2, undefined, undefined));
  expect(new Set(delays).size).toBeGreaterThan(50);
  expect(delays.filter((delay) => delay < 2000 || delay > 2500)).toEqual([]);
  expect(retryDelay(2, 1000, undefined)).toBe(2000);
});

test.for([
  ['60', 60_000],
  [' 1.5 ', 1500],
  ['0', 100],
  ['-5', 100],
  ['soon', 100],
  ['Thu, 01 Jan 1970 00:00:00 GMT', 100],
  ['Fri, 31 Dec 9999 23:59:59 GMT', 86_400_000],
  ['9'.repeat(400), 86_400_000],
])('retry-after: %s', ([header, delay]) => {
  expect(retryDelay(1, 100, header)).toBe(delay);
});
