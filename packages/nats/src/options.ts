import type { NatsConnection } from '@nats-io/nats-core';
import { checkOptions, isRecord, type Rule } from 'one-track/internal';
import { integer, milliseconds, NAME as QUEUE_NAME } from 'one-track-jobs/internal';

/** Where a service's streams are, and how they are created. Existing streams are never changed. */
export interface StorageOptions {
  /** The JetStream domain that holds the streams, as seen from a leaf node. */
  domain?: string | undefined;
  /** The prefix under which the account imports another's JetStream API. Not with `domain`. */
  apiPrefix?: string | undefined;
  /** How many servers of a cluster keep each job. */
  replicas?: number | undefined;
  /** What the streams keep. A full stream rejects new messages, and keeps those that it has. */
  retention?:
    | {
        /** How many jobs may be stored. Past that, `enqueue` rejects with 507. */
        maxJobs?: number | undefined;
        /** The same limit, in bytes. */
        maxBytes?: number | undefined;
        /** For how many milliseconds a job's id is remembered. */
        duplicateWindow?: number | undefined;
        /** After how many milliseconds a dead letter is deleted. By default, never. */
        deadLetterAge?: number | undefined;
        /** How many bytes of dead letters may be stored. Past that, failed jobs stay queued. */
        deadLetterBytes?: number | undefined;
      }
    | undefined;
}

// The server counts in nanoseconds, in 64 bits.
const PERIOD = milliseconds(100, 100 * 365 * 24 * 3600 * 1000);
const RETENTION_RULES = {
  maxJobs: integer(1),
  maxBytes: integer(1),
  duplicateWindow: PERIOD,
  deadLetterAge: PERIOD,
  deadLetterBytes: integer(1),
};

/** The rules for StorageOptions. */
export const STORAGE_RULES: Record<keyof StorageOptions, Rule> = {
  domain: {
    is: 'one subject token, such as "hub"',
    accepts: (value) => typeof value === 'string' && /^[^\s.*>]+$/.test(value),
  },
  apiPrefix: {
    is: 'a subject without wildcards, such as "JS.shared.API"',
    accepts: (value) => typeof value === 'string' && /^[^\s.*>]+(\.[^\s.*>]+)*\.?$/.test(value),
  },
  replicas: integer(1, 5),
  retention: {
    is: `an object with any of ${Object.keys(RETENTION_RULES).join(', ')}`,
    accepts(value) {
      if (isRecord(value)) checkOptions('retention', value, RETENTION_RULES);
      return isRecord(value);
    },
  },
};

/** A service's name, which becomes part of subjects, stream names and so folder names. */
export const NAME: Rule = { ...QUEUE_NAME, is: `a plain subject token: ${QUEUE_NAME.is}` };

/** Catches swapped arguments, and a `connect()` that was not awaited. */
export function checkConnection(owner: string, nc: NatsConnection): void {
  if (typeof nc?.request !== 'function') {
    throw new TypeError(`${owner} needs a NATS connection, the result of \`await connect()\``);
  }
}
