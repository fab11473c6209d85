import { checkOptions, endsWithin, isPlainObject } from 'one-track/internal';
import { milliseconds } from '../options.js';
import type { Service } from '../types.js';
import type { Runner, Task } from './runner.js';

/** How long a service that is past its deadline waits for its last messages to reach the server. */
const LAST_FLUSH_TIME = 250;

/** How a service's calls or jobs reach it, and how that ends. */
export interface Link {
  /** What the service is called in the warning of a stall. */
  kind: 'worker' | 'service';
  /** For how many milliseconds the same handlers may hold every slot without that warning. */
  stallTime?: number;
  /** Settles once nothing more is taken. */
  intake: Promise<unknown>;
  /** Resolves once the server knows what has been finished or abandoned. */
  flush(): Promise<unknown>;
  /** Called once the service has ended. */
  close(): void;
}

/** Gives a runner its `closed`, and a `stop` that can have a deadline. */
export function toService<Item extends Task>(runner: Runner<Item>, link: Link): Service {
  const { options, held, report } = runner;
  const stallWatch = options.timeout ? undefined : runner.warnOfStalls(link.kind, link.stallTime);
  let close: () => void;
  const closed = new Promise<void>((resolve, reject) => {
    close = () => resolve();
    const idle = (): Promise<void> => runner.until(() => held.size === 0);
    link.intake.finally(idle).finally(link.flush).then(close, reject);
  });
  const ended = closed.catch(report).then(() => {
    clearInterval(stallWatch);
    link.close();
  });

  async function passDeadline(timeout: number): Promise<void> {
    const message = `The service "${options.name}" did not stop within ${timeout} ms`;
    const left = runner.abandon(new DOMException(message, 'AbortError'));
    const running = left.flatMap(({ describe }) => describe?.() ?? []).slice(0, 10);
    const which = running.length > 0 ? `: ${running.join('; ')}` : '';
    if (left.length > 0)
      report(new Error(`${message}, and left ${left.length} unfinished${which}`));
    await endsWithin(LAST_FLUSH_TIME, link.flush());
    close();
  }

  async function stop(given?: unknown): Promise<void> {
    // As an event listener, `stop` is passed a signal's name or an event.
    const deadline = isPlainObject(given) ? given : {};
    checkOptions('stop()', deadline, { timeout: milliseconds(0) });
    const timeout = deadline.timeout as number | undefined;
    runner.isStopped = true;
    runner.stopIntake();
    const timer = timeout === undefined ? undefined : setTimeout(passDeadline, timeout, timeout);
    await ended;
    clearTimeout(timer);
  }

  return { closed, stop };
}

/** The workers that a queue has started, so that closing it can stop them. */
export class Workers {
  readonly #running = new Set<Promise<Service>>();

  /** Remembers a worker from its start until it has ended. */
  add(starting: Promise<Service>): Promise<Service> {
    const forget = (): boolean => this.#running.delete(starting);
    this.#running.add(starting);
    starting.then(({ closed }) => closed).then(forget, forget);
    return starting;
  }

  /** Resolves once all have finished their jobs. */
  async stop(): Promise<void> {
    await Promise.allSettled([...this.#running].map(async (worker) => (await worker).stop()));
  }
}
