// Preloaded, this makes the 25 s that stopping may take pass in 0.3 s.
const SKIPPED_MS = 24_700;
const { setTimeout } = globalThis;
const now = performance.now.bind(performance);

globalThis.setTimeout = (callback, delay, ...args) => {
  if (!(delay > 20_000 && delay < 30_000)) return setTimeout(callback, delay, ...args);
  return setTimeout(() => {
    performance.now = () => now() + SKIPPED_MS;
    callback(...args);
  }, delay - SKIPPED_MS);
};
