import { setTimeout as sleep } from 'node:timers/promises';
import type { NatsConnection, Subscription } from '@nats-io/nats-core';
import { checkOptions, isPlainObject, report } from 'one-track/internal';
import { monitorOf } from './connection.js';
import { milliseconds } from './options.js';

/** A running `serve` or `work`. */
export interface Service {
  /**
   * Like `stop()`, but after `timeout` milliseconds it aborts the handlers that still run,
   * returns their jobs to the queue and resolves, even if the server does not respond.
   */
  stop(options: { timeout?: number | undefined }): Promise<void>;
  /** Takes no more calls or jobs, and finishes those that it has. The connection stays open. */
  stop(): Promise<void>;
  /**
   * Resolves once the service has ended, by `stop()` or because you closed its connection.
   * Rejects if it cannot continue; `onError` gets that error too.
   */
  readonly closed: Promise<void>;
}

/** Receives an error, with the `ctx` of the call or job if a step threw it. */
export type OnError<Ctx> = (error: unknown, ctx?: Ctx) => unknown;

/** The user's `onError`, made safe to call. */
export function reporter<Ctx>(onError: OnError<Ctx> | undefined): OnError<Ctx> {
  return (error, ctx) => report(error, ctx, onError);
}

/** For how many milliseconds `nc.drain()` waits for running handlers. */
const DRAIN_TIMEOUT = 10_000;

/** How long a service that is past its deadline waits for its last messages to reach the server. */
const LAST_FLUSH_TIME = 250;

/** What a service that takes calls or jobs must provide. */
interface Lifecycle {
  nc: NatsConnection;
  name: string;
  /** The subscription on which calls or jobs arrive. */
  subscription: Subscription;
  /** Resolves once nothing more is taken: after `stopIntake`, or as the connection closes. */
  intake: Promise<void>;
  /** Ends the intake, now or soon. `drain` unsubscribes, but lets what is under way arrive. */
  stopIntake(drain: () => Promise<void>): void;
  /** Resolves once all that was taken is finished. */
  idle(): Promise<void>;
  /** Aborts every unfinished call or job, and returns their number. */
  abandon(reason: Error): number;
  /** Functions to call once the service has ended. */
  cleanups: (() => void)[];
  report(error: unknown): unknown;
}

/** Ties the end of the intake, whatever its cause, to an orderly end of the whole service. */
export function toService(lifecycle: Lifecycle): Service {
  const { nc, name, subscription, intake, stopIntake, idle, abandon, cleanups, report } = lifecycle;
  const connectionClosed = monitorOf(nc).closed;
  const drainSubscription = subscription.drain.bind(subscription);
  // Each fails only if the subscription or the connection is closed already.
  const drain = (): Promise<void> => drainSubscription().catch(() => undefined);
  const flush = (): Promise<void> => nc.flush().catch(() => undefined);
  let isStopped = false;

  async function finish(): Promise<void> {
    try {
      await intake;
      const loss = !isStopped && (await connectionClosed);
      if (loss) throw loss;
    } finally {
      await Promise.race([drain(), connectionClosed]);
      await idle();
      await Promise.race([flush(), connectionClosed]);
    }
  }

  let resolveEarly: () => void;
  const closed = new Promise<void>((resolve, reject) => {
    resolveEarly = resolve;
    finish().then(resolve, reject);
  });
  const ended = closed.catch(report).then(() => {
    for (const cleanUp of cleanups) cleanUp();
  });

  async function passDeadline(timeout: number): Promise<void> {
    const message = `The service "${name}" did not stop within ${timeout} ms`;
    const drained = drain();
    const count = abandon(new DOMException(message, 'AbortError'));
    if (count > 0) report(new Error(`${message}, and left ${count} unfinished`));
    await Promise.race([drained.then(flush), sleep(LAST_FLUSH_TIME)]);
    resolveEarly();
  }

  async function stop(given?: unknown): Promise<void> {
    // As an event listener, `stop` is passed a signal's name or an event.
    const options = isPlainObject(given) ? given : {};
    checkOptions('stop()', options, { timeout: milliseconds(0) });
    const timeout = options.timeout as number | undefined;
    isStopped = true;
    stopIntake(drain);
    const timer = timeout === undefined ? undefined : setTimeout(passDeadline, timeout, timeout);
    await ended;
    clearTimeout(timer);
  }

  // `nc.drain()` awaits this method of each subscription, and after that can send nothing more.
  subscription.drain = () => stop({ timeout: DRAIN_TIMEOUT });
  return { closed, stop };
}
