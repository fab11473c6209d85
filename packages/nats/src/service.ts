import type { NatsConnection, Subscription } from '@nats-io/nats-core';
import { type Lifecycle, type Service, toService } from 'one-track-jobs/internal';
import { monitorOf } from './connection.js';

/** For how many milliseconds `nc.drain()` waits for running handlers. */
const DRAIN_TIMEOUT = 10_000;

/** What a service that takes calls or jobs from NATS must provide. */
interface NatsLifecycle extends Omit<Lifecycle, 'finished' | 'stopIntake' | 'flush'> {
  nc: NatsConnection;
  /** The subscription on which calls or jobs arrive. */
  subscription: Subscription;
  /** Resolves once nothing more is taken: after `stopIntake`, or as the connection closes. */
  intake: Promise<void>;
  /** Ends the intake, now or soon. `drain` unsubscribes, but lets what is under way arrive. */
  stopIntake(drain: () => Promise<void>): void;
  /** Resolves once all that was taken is finished. */
  idle(): Promise<void>;
}

/** Ties the end of the intake, whatever its cause, to an orderly end of the whole service. */
export function toNatsService(lifecycle: NatsLifecycle): Service {
  const { nc, subscription, intake, stopIntake, idle } = lifecycle;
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

  const service = toService({
    ...lifecycle,
    finished: finish(),
    stopIntake() {
      isStopped = true;
      stopIntake(drain);
    },
    flush: () => drain().then(flush),
  });
  // `nc.drain()` awaits this method of each subscription, and after that can send nothing more.
  subscription.drain = () => service.stop({ timeout: DRAIN_TIMEOUT });
  return service;
}
