import type { NatsConnection } from '@nats-io/nats-core';

const SERVER_DEFAULT = 1024 * 1024;
const lastKnown = new WeakMap<NatsConnection, number>();

/** The server's `max_payload`. A connection forgets it while it reconnects. */
export function sizeLimit(nc: NatsConnection): number {
  const limit = nc.info?.max_payload;
  if (limit === undefined) return lastKnown.get(nc) ?? SERVER_DEFAULT;
  lastKnown.set(nc, limit);
  return limit;
}

/** Whether a connection has been closed, or is about to be. */
export function isEnding(nc: NatsConnection): boolean {
  return nc.isClosed() || nc.isDraining();
}

const endings = new WeakMap<NatsConnection, Promise<Error | undefined>>();

/** Resolves when a connection has closed: with an error, unless its user closed it. */
export function endOf(nc: NatsConnection): Promise<Error | undefined> {
  // A watch cannot be called off, so services that come and go share one.
  const ending = endings.get(nc) ?? watch(nc);
  endings.set(nc, ending);
  return ending;
}

async function watch(nc: NatsConnection): Promise<Error | undefined> {
  // A connection that may not reconnect closes without an error when its server goes.
  let isDown = false;
  for await (const { type } of nc.isClosed() ? [] : nc.status()) {
    if (type === 'disconnect' || type === 'reconnect') isDown = type === 'disconnect';
  }
  const cause = await nc.closed();
  if (!cause && !isDown) return undefined;
  const reason = cause ? cause.message : 'the server went away';
  return new Error(`The connection to NATS is lost: ${reason}`, { cause });
}

// Errors are told by name, since the user's connection may come from another copy of the client.

/** Whether a request got no answer in time. */
export function isTimeout(error: unknown): boolean {
  return (error as Error).name === 'TimeoutError';
}

/** Whether the server said that nobody listens for a request. */
export function isUnheard(error: unknown): boolean {
  const { name, cause } = error as Error;
  return name === 'NoResponders' || (cause instanceof Error && isUnheard(cause));
}
