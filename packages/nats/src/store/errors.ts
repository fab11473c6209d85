import { JetStreamApiError } from '@nats-io/jetstream';
import { RouteError } from 'one-track';
import { isNoResponders, isTimeout } from '../connection.js';

/** The JetStream error codes that need handling of their own. */
export const CODES = {
  accountFull: 10002,
  unavailable: 10008,
  noLeader: 10009,
  consumerNotFound: 10014,
  serverFull: 10023,
  tooLarge: 10054,
  streamNotFound: 10059,
  notStored: 10077,
  maxBytesRequired: 10113,
  streamOffline: 10118,
  consumerOffline: 10119,
  duplicateInProcess: 10158,
  tooManyRequests: 10167,
} as const;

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
  return hasCode(
    error,
    CODES.unavailable,
    CODES.noLeader,
    CODES.streamOffline,
    CODES.consumerOffline,
    CODES.duplicateInProcess,
    CODES.tooManyRequests,
  );
}

/** Whether a message was rejected because the stream, the account or the server has no room. */
export function isFull(error: unknown): boolean {
  if (error instanceof StreamFullError) return true;
  const { notStored, accountFull, serverFull } = CODES;
  return hasCode(error, notStored, accountFull, serverFull) && !isUnavailable(error);
}

/** JetStream's failure to do `what`, as the RouteError that a client rejects with. */
export function toRouteError(what: string, cause: unknown): RouteError {
  const { message } = cause as Error;
  if (isTimeout(cause)) {
    return new RouteError(504, `Could not ${what}, or its confirmation was lost: ${message}`, {
      cause,
    });
  }
  const code = isFull(cause) ? 507 : hasCode(cause, CODES.tooLarge) ? 413 : 503;
  const reason = isNoResponders(cause)
    ? 'the server has no JetStream; start it with -js, or on a leaf node set the option domain'
    : message;
  return new RouteError(code, `Could not ${what}: ${reason}`, { cause });
}
