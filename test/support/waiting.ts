import { expect, onTestFinished } from './concurrent.js';

/** `expect.poll`, with patience for a loaded machine. */
export const eventually = (read, timeout = 20_000) => expect.poll(read, { timeout, interval: 20 });

/** What a promise rejects with. */
export const failureOf = (promise) =>
  promise.then(
    (value) => expect.unreachable(`Resolved with ${JSON.stringify(value)}`),
    (error) => error,
  );

/** A promise with its `open`, for holding a handler back. It opens when the test ends. */
export function gate() {
  let open: (value?: unknown) => void;
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  onTestFinished(() => open());
  return { open, opened };
}

/** Runs `make` so many times at once. */
export const times = (count, make) =>
  Promise.all(Array.from({ length: count }, (_, index) => make(index)));

/** The dead letters, once there are so many. */
export async function lettersOf(queue, count = 1) {
  await eventually(() => queue.deadLetters()).toHaveLength(count);
  return queue.deadLetters();
}
