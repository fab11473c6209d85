import { setTimeout as sleep } from 'node:timers/promises';
import { checkOptions, isPlainObject, report } from 'one-track/internal';
import { milliseconds } from '../options.js';
import type { OnError, Service } from '../types.js';
import type { Execution } from './execution.js';

/** The user's `onError`, made safe to call. */
export function reporter<Ctx>(onError: OnError<Ctx> | undefined): OnError<Ctx> {
  return (error, ctx) => report(error, ctx, onError);
}

/** How long a service that is past its deadline waits for its last messages to reach the server. */
const LAST_FLUSH_TIME = 250;

/** What a service that takes calls or jobs must provide. */
export interface Lifecycle {
  name: string;
  /** Settles once nothing more is taken, and all that was taken is finished. */
  finished: Promise<void>;
  /** Ends the intake, now or soon. */
  stopIntake(): void;
  /** Aborts every unfinished call or job, and returns their executions. */
  abandon(reason: Error): Execution[];
  /** Resolves once the server knows what has been abandoned. */
  flush(): Promise<unknown>;
  /** Functions to call once the service has ended. */
  cleanups: (() => void)[];
  report(error: unknown): unknown;
}

/** Gives a service its `closed`, and a `stop` that can have a deadline. */
export function toService(lifecycle: Lifecycle): Service {
  const { name, finished, stopIntake, abandon, flush, cleanups, report } = lifecycle;
  let resolveEarly: () => void;
  const closed = new Promise<void>((resolve, reject) => {
    resolveEarly = resolve;
    finished.then(resolve, reject);
  });
  const ended = closed.catch(report).then(() => {
    for (const cleanUp of cleanups) cleanUp();
  });

  async function passDeadline(timeout: number): Promise<void> {
    const message = `The service "${name}" did not stop within ${timeout} ms`;
    const left = abandon(new DOMException(message, 'AbortError'));
    const running = left.flatMap(({ describe }) => describe?.() ?? []).slice(0, 10);
    const which = running.length > 0 ? `: ${running.join('; ')}` : '';
    if (left.length > 0)
      report(new Error(`${message}, and left ${left.length} unfinished${which}`));
    await Promise.race([flush(), sleep(LAST_FLUSH_TIME)]);
    resolveEarly();
  }

  async function stop(given?: unknown): Promise<void> {
    // As an event listener, `stop` is passed a signal's name or an event.
    const options = isPlainObject(given) ? given : {};
    checkOptions('stop()', options, { timeout: milliseconds(0) });
    const timeout = options.timeout as number | undefined;
    stopIntake();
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
