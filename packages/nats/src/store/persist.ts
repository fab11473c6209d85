import { setTimeout as sleep } from 'node:timers/promises';
import { JetStreamApiError } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/nats-core';
import { isEnding, isTimeout, isUnheard } from '../connection.js';

/** How long one request to JetStream may take. One that met a restart is never answered. */
export const REQUEST_TIMEOUT = 2000;

const PAUSE = 100;

/** The codes of JetStream's errors that are told apart. */
export const CODES = {
  accountFull: 10002,
  unavailable: 10008,
  noLeader: 10009,
  consumerNotFound: 10014,
  serverFull: 10023,
  tooLarge: 10054,
  streamNotFound: 10059,
  notStored: 10077,
  streamOffline: 10118,
  consumerOffline: 10119,
} as const;

/** Whether JetStream refused with one of these codes. */
export function hasCode(error: unknown, ...codes: number[]): boolean {
  return error instanceof JetStreamApiError && codes.includes(error.code);
}

/** Whether a restart, a reconnection or an election would explain an error. */
export function isPassing(nc: NatsConnection, error: unknown): boolean {
  if (isEnding(nc)) return false;
  // A lone server without JetStream will not gain it by waiting.
  if (isUnheard(error)) return !nc.info || Boolean(nc.info.jetstream || nc.info.cluster);
  const { unavailable, noLeader, streamOffline, consumerOffline } = CODES;
  return isTimeout(error) || hasCode(error, unavailable, noLeader, streamOffline, consumerOffline);
}

/**
 * Repeats an action through passing trouble for `patience` ms. The action must be safe to repeat.
 * An attempt that outlasts the time is left to end by itself.
 */
export function persist<T>(
  nc: NatsConnection,
  patience: number,
  action: () => Promise<T>,
): Promise<T> {
  let isLate = false;
  let cause: unknown;
  async function repeat(): Promise<T> {
    for (;;) {
      try {
        return await action();
      } catch (error) {
        cause = error;
        if (!isPassing(nc, error)) throw error;
        await sleep(PAUSE);
        if (isLate) throw error;
      }
    }
  }
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      isLate = true;
      const error = new Error(`JetStream did not answer within ${patience} ms`, { cause });
      reject(Object.assign(error, { name: 'TimeoutError' }));
    }, patience);
    repeat()
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}

/** Gives what exists, untouched, or else creates it. Another process may get there first. */
export async function findOrCreate<T>(
  find: () => Promise<T>,
  create: () => Promise<T>,
): Promise<T> {
  const look = (): Promise<T | undefined> =>
    find().catch((error) => {
      if (!hasCode(error, CODES.streamNotFound, CODES.consumerNotFound)) throw error;
      return undefined;
    });
  try {
    return (await look()) ?? (await create());
  } catch (error) {
    const found = error instanceof JetStreamApiError && (await look());
    if (found) return found;
    throw error;
  }
}
