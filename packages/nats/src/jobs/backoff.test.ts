import { expect, test } from 'vitest';
import { delayAfter } from './backoff.js';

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
