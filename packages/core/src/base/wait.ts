/** Waits for `work` for at most `limit` milliseconds, and says whether it has ended. Its rejection passes. */
export function endsWithin(limit: number, work: unknown): Promise<boolean> {
  let timer: ReturnType<typeof setTimeout>;
  return new Promise<boolean>((resolve, reject) => {
    // A longer delay, such as Infinity, would fire at once.
    timer = setTimeout(resolve, Math.min(limit, 2 ** 31 - 1), false);
    Promise.resolve(work).then(() => resolve(true), reject);
  }).finally(() => clearTimeout(timer));
}
