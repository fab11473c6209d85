const given = new Set<string>();

/** Gives a process warning, once for each message. A runtime without those gets it on the console. */
export function warnOnce(message: string): void {
  if (given.has(message)) return;
  given.add(message);
  const { process } = globalThis as { process?: { emitWarning?(...args: string[]): void } };
  if (process?.emitWarning) process.emitWarning(message, 'OneTrackWarning');
  else console.warn(`one-track: ${message}`);
}
