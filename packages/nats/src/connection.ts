import {
  createInbox,
  type NatsConnection,
  type PermissionViolationError,
  type Status,
} from '@nats-io/nats-core';
import { endsWithin } from 'one-track/internal';
import { timeoutError, violationOf } from './errors.js';

const DEFAULT_MAX_PAYLOAD = 1024 * 1024;
const lastMaxPayload = new WeakMap<NatsConnection, number>();

/** The server's `max_payload`. A connection forgets it while it reconnects. */
export function sizeLimit(nc: NatsConnection): number {
  const limit = nc.info?.max_payload ?? lastMaxPayload.get(nc) ?? DEFAULT_MAX_PAYLOAD;
  lastMaxPayload.set(nc, limit);
  return limit;
}

/** Whether a connection has been closed, or is about to be. */
export function isClosing(nc: NatsConnection): boolean {
  return nc.isClosed() || nc.isDraining();
}

/** Whether a connection is looking for a server. What it is given to send meanwhile is dropped. */
export function isReconnecting(nc: NatsConnection): boolean {
  return !nc.info && !isClosing(nc);
}

/** A new inbox subject, under the connection's own `inboxPrefix` if it has one. */
export function createInboxFor(nc: NatsConnection): string {
  return createInbox((nc as { options?: { inboxPrefix?: string } }).options?.inboxPrefix);
}

type Listener = (type: Status['type'], violation?: PermissionViolationError) => void;

interface Monitor {
  listeners: Set<Listener>;
  /** Resolves when the connection has closed: with an error, unless its user closed it. */
  closed: Promise<Error | undefined>;
}

const monitors = new WeakMap<NatsConnection, Monitor>();

/** Watches a connection. A watch cannot be cancelled, so services that come and go share one. */
export function monitorOf(nc: NatsConnection): Monitor {
  const listeners = new Set<Listener>();
  const monitor = monitors.get(nc) ?? { listeners, closed: watch(nc, listeners) };
  monitors.set(nc, monitor);
  return monitor;
}

/** Passes on each change in a connection's status, with the permission violation that it may report. */
export function onStatus(nc: NatsConnection, listener: Listener): () => void {
  const { listeners } = monitorOf(nc);
  listeners.add(listener);
  return () => listeners.delete(listener);
}

async function watch(nc: NatsConnection, listeners: Set<Listener>): Monitor['closed'] {
  // A connection that may not reconnect closes without an error when its server goes away.
  let isDown = false;
  for await (const status of nc.isClosed() ? [] : nc.status()) {
    const { type } = status;
    if (type === 'disconnect' || type === 'reconnect') isDown = type === 'disconnect';
    const violation = type === 'error' ? violationOf(status.error) : undefined;
    for (const listener of listeners) listener(type, violation);
  }
  const cause = await nc.closed();
  if (!cause && !isDown) return undefined;
  const reason = cause ? cause.message : 'the server went away';
  return new Error(`The connection to NATS is lost: ${reason}`, { cause });
}

/** How long the server may take over a request that it is known to have received. */
const PROCESSING_TIME = 500;

/**
 * Settles as `response` does, or rejects with a TimeoutError once the response is known to be lost.
 * A timer cannot tell that from a slow link or a blocked process. So after `expected` ms this makes a
 * round trip, which ends only when all that was under way, in either direction, has arrived. It
 * waits `longest` ms for that.
 */
export async function unlessLost<T>(
  nc: NatsConnection,
  response: Promise<T>,
  expected: number,
  longest: number,
): Promise<T> {
  if (await endsWithin(expected, response)) return response;
  const roundTrip = nc.flush().then(
    () => endsWithin(PROCESSING_TIME, response),
    () => false,
  );
  const arrival = Promise.race([response.then(() => true), roundTrip]);
  if ((await endsWithin(longest, arrival)) && (await arrival)) return response;
  throw timeoutError('JetStream did not respond');
}

const warnings = new WeakMap<NatsConnection, Set<string>>();

/** Emits a process warning, once for each connection however many clients use it. */
export function warnOnce(nc: NatsConnection, message: string): void {
  const emitted = warnings.get(nc) ?? new Set();
  if (emitted.has(message)) return;
  warnings.set(nc, emitted.add(message));
  process.emitWarning(message, 'OneTrackWarning');
}
