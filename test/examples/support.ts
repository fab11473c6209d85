import { createInterface } from 'node:readline';

/** Returns a function that waits for a server's next line on stderr, where its `console` writes. */
export function logOf({ child }) {
  const lines = createInterface({ input: child.stderr })[Symbol.asyncIterator]();
  return async () => (await lines.next()).value;
}
