import {
  createInbox,
  type NatsConnection,
  type PermissionViolationError,
  type Status,
} from '@nats-io/nats-core';

const DEFAULT_MAX_PAYLOAD = 1024 * 1024;
const lastMaxPayload = new WeakMap<NatsConnection, number>();

/** The server's `max_payload`. A connection forgets it while it reconnects. */
export function sizeLimit(nc: NatsConnection): number {
  const limit = nc.info?.max_payload;
  if (limit === undefined) return lastMaxPayload.get(nc) ?? DEFAULT_MAX_PAYLOAD;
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

type Listener = (status: Status) => void;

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
export function onStatus(
  nc: NatsConnection,
  listener: (type: Status['type'], violation?: PermissionViolationError) => void,
): () => void {
  const { listeners } = monitorOf(nc);
  const listen: Listener = (status) =>
    listener(status.type, status.type === 'error' ? violationOf(status.error) : undefined);
  listeners.add(listen);
  return () => listeners.delete(listen);
}

async function watch(nc: NatsConnection, listeners: Set<Listener>): Monitor['closed'] {
  // A connection that may not reconnect closes without an error when its server goes away.
  let isDown = false;
  for await (const status of nc.isClosed() ? [] : nc.status()) {
    const { type } = status;
    if (type === 'disconnect' || type === 'reconnect') isDown = type === 'disconnect';
    for (const listener of listeners) listener(status);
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
export function unlessLost<T>(
  nc: NatsConnection,
  response: Promise<T>,
  expected: number,
  longest: number,
): Promise<T> {
  return new Promise((resolve, reject) => {
    let isOver = false;
    let timer = setTimeout(() => {
      giveUpAfter(longest);
      nc.flush().then(
        () => giveUpAfter(PROCESSING_TIME),
        () => giveUpAfter(0),
      );
    }, expected);
    function giveUpAfter(time: number): void {
      clearTimeout(timer);
      if (!isOver) timer = setTimeout(reject, time, timeoutError('JetStream did not respond'));
    }
    response.then(resolve, reject).then(() => {
      isOver = true;
      clearTimeout(timer);
    });
  });
}

/**
 * The NATS client creates errors in advance for each request, in case it needs one, and their stack
 * traces cost more than all the rest of the request. The error that wraps such an error has its own.
 */
export function withoutStacks<T>(action: () => T): T {
  const { stackTraceLimit } = Error;
  // Not an assignment, which would throw under --frozen-intrinsics.
  Reflect.set(Error, 'stackTraceLimit', 0);
  try {
    return action();
  } finally {
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  }
}

/** An error that `isTimeout` recognises. */
export function timeoutError(message: string, cause?: unknown): Error {
  return Object.assign(new Error(message, { cause }), { name: 'TimeoutError' });
}

// Errors are recognised by name, since the user's connection may come from another copy of the client.

/** Whether a request got no response in time. */
export function isTimeout(error: unknown): boolean {
  return (error as Error).name === 'TimeoutError';
}

/** Whether the server said that nothing subscribes to a request's subject. */
export function isNoResponders(error: unknown): boolean {
  return findCause(error, 'NoResponders') !== undefined;
}

/** The permission violation behind an error, if there is one. Its message names the subject. */
export function violationOf(error: unknown): PermissionViolationError | undefined {
  return findCause(error, 'PermissionViolationError') as PermissionViolationError | undefined;
}

function findCause(error: unknown, name: string): Error | undefined {
  if (!(error instanceof Error)) return undefined;
  return error.name === name ? error : findCause(error.cause, name);
}

const warnings = new WeakMap<NatsConnection, Set<string>>();

/** Emits a process warning, once for each connection however many clients use it. */
export function warnOnce(nc: NatsConnection, message: string): void {
  const emitted = warnings.get(nc) ?? new Set();
  if (emitted.has(message)) return;
  warnings.set(nc, emitted.add(message));
  process.emitWarning(message, 'OneTrackWarning');
}
