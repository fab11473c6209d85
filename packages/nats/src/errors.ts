import { JetStreamApiError } from '@nats-io/jetstream';
import type { PermissionViolationError } from '@nats-io/nats-core';
import { RouteError } from 'one-track';

/** The JetStream error codes that need handling of their own. */
export const CODES = {
  accountFull: 10002,
  consumerNotFound: 10014,
  serverFull: 10023,
  tooLarge: 10054,
  streamNotFound: 10059,
  notStored: 10077,
  maxBytesRequired: 10113,
} as const;

/** The codes of the errors that pass by themselves. */
const PASSING = {
  unavailable: 10008,
  noLeader: 10009,
  streamOffline: 10118,
  consumerOffline: 10119,
  duplicateInProcess: 10158,
  tooManyRequests: 10167,
};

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

/** A stream has reached a limit that clients enforce in the server's place. */
export class StreamFullError extends Error {}

/** Whether JetStream rejected a request with one of these codes. */
export function hasCode(error: unknown, ...codes: number[]): boolean {
  return error instanceof JetStreamApiError && codes.includes(error.code);
}

/** Turns "no such stream" and "no such consumer" into `undefined`. For use with `catch`. */
export function ignoreNotFound(error: unknown): undefined {
  if (!hasCode(error, CODES.streamNotFound, CODES.consumerNotFound)) throw error;
  return undefined;
}

/** Whether JetStream said that it cannot handle a request just now. */
export function isUnavailable(error: unknown): boolean {
  if (!(error instanceof JetStreamApiError)) return false;
  // A server that is shutting down or has just lost an election has no code of its own for that.
  if (/store is closed|not leader/.test(error.message)) return true;
  return hasCode(error, ...Object.values(PASSING));
}

/** Whether a message was rejected because the stream, the account or the server has no room. */
export function isFull(error: unknown): boolean {
  if (error instanceof StreamFullError) return true;
  const { notStored, accountFull, serverFull } = CODES;
  return hasCode(error, notStored, accountFull, serverFull) && !isUnavailable(error);
}

/** A `catch` handler that turns JetStream's failure to do `what` into the RouteError for a client. */
export function failedTo(what: string): (cause: Error) => never {
  return (cause) => {
    if (isTimeout(cause)) {
      const text = `Could not ${what}, or its confirmation was lost: ${cause.message}`;
      throw new RouteError(504, text, { cause });
    }
    const code = isFull(cause) ? 507 : hasCode(cause, CODES.tooLarge) ? 413 : 503;
    const reason = isNoResponders(cause)
      ? 'the server has no JetStream; start it with -js, or on a leaf node set the option domain'
      : cause.message;
    throw new RouteError(code, `Could not ${what}: ${reason}`, { cause });
  };
}
