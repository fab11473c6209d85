import { Interrupt } from '../interrupt.js';

/** What a service prints when it begins to stop. A restart by `--watch` counts as SIGTERM. */
export function stoppingLine(signal: NodeJS.Signals): string {
  return signal === 'SIGINT' ? 'Stopping. Press Ctrl-C again to exit at once\n' : 'Stopping\n';
}

/**
 * Resolves when a service has closed. From the moment of the call, SIGINT or SIGTERM calls `stop`,
 * and a second signal exits at once.
 */
export async function stopOnSignal(
  closed: Promise<unknown>,
  stop: (signal: NodeJS.Signals) => Promise<unknown>,
): Promise<void> {
  let interrupt: Interrupt | undefined;
  try {
    await new Promise((resolve, reject) => {
      interrupt = new Interrupt(['SIGINT', 'SIGTERM'], (signal) => stop(signal).catch(reject));
      closed.then(resolve, reject);
    });
  } finally {
    interrupt?.release();
  }
}
