import type { NatsConnection, Subscription } from '@nats-io/nats-core';
import {
  type Link,
  type Runner,
  type Service,
  type Task,
  toService,
} from 'one-track-jobs/internal';
import { monitorOf } from './connection.js';

/** For how many milliseconds `nc.drain()` waits for running handlers. */
const DRAIN_TIMEOUT = 10_000;

/** Ties the end of the intake, whatever its cause, to an orderly end of the whole service. */
export function toNatsService<Item extends Task>(
  runner: Runner<Item>,
  nc: NatsConnection,
  subscription: Subscription,
  link: Omit<Link, 'flush'>,
): Service {
  const connectionClosed = monitorOf(nc).closed;
  // An action fails only if the subscription or the connection is closed already.
  const unlessClosed = (action: () => Promise<void>) => () =>
    Promise.race([action().catch(() => undefined), connectionClosed]);
  // This unsubscribes, but lets what is under way arrive.
  const drain = unlessClosed(subscription.drain.bind(subscription));
  const flush = unlessClosed(() => nc.flush());
  // Calls end at once, but a worker waits for its last pull.
  if (link.kind === 'service') runner.stopping.addEventListener('abort', drain);

  async function findFailure(): Promise<void> {
    const denial = subscription.isClosed() && (await subscription.closed);
    const failure = denial || (!runner.isStopped && (await connectionClosed));
    if (failure) throw failure;
  }

  const intake = link.intake.then(findFailure).finally(drain);
  const service = toService(runner, { ...link, intake, flush: () => drain().then(flush) });
  // `nc.drain()` awaits this method of each subscription, and after that can send nothing more.
  subscription.drain = () => service.stop({ timeout: DRAIN_TIMEOUT });
  return service;
}
