import type { NatsConnection } from '@nats-io/nats-core';
import { endOf } from './connection.js';
import type { Slots } from './slots.js';

/** A running `serve` or `work`. */
export interface Service {
  /** Stops intake, finishes what was taken, and flushes. The connection stays open. */
  stop(): Promise<void>;
  /**
   * Resolves once the service has ended, by `stop()` or because you closed its connection.
   * Rejects if it cannot go on; `onError` is given that error too.
   */
  readonly closed: Promise<void>;
}

/** Gets an error, with the `ctx` of the call or job if a step threw it. */
export type OnError<Ctx> = (error: unknown, ctx?: Ctx) => unknown;

/** The user's `onError`, made safe to call: a failing reporter must not take the service with it. */
export function reporter<Ctx>(onError: OnError<Ctx> = logError): OnError<Ctx> {
  return (error, ctx) => void (async () => onError(error, ctx))().catch(logError);
}

interface Parts {
  nc: NatsConnection;
  /** Resolves once nothing more is taken: after `stopIntake`, or as the connection ends. */
  intake: Promise<void>;
  stopIntake(): void;
  slots: Slots;
  report(error: unknown): unknown;
}

/** Ties the end of intake, for whatever reason, to an orderly end of the whole. */
export function toService({ nc, intake, stopIntake, slots, report }: Parts): Service {
  const ending = endOf(nc);
  let isStopped = false;
  async function run(): Promise<void> {
    try {
      await intake;
      const loss = !isStopped && (await ending);
      if (loss) throw loss;
    } finally {
      await slots.idle();
      // Without a connection nothing can be flushed: callers time out, and jobs come again.
      await nc.flush().catch(() => undefined);
    }
  }
  const closed = run();
  const ended = closed.catch((error) => void report(error));
  return {
    closed,
    stop() {
      isStopped = true;
      stopIntake();
      return ended;
    },
  };
}

function logError(error: unknown): void {
  console.error(error);
}
