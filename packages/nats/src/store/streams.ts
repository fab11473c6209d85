import {
  DiscardPolicy,
  type JetStreamManager,
  RetentionPolicy,
  StorageType,
  type StreamConfig,
  type StreamInfo,
} from '@nats-io/jetstream';
import { nanos } from '@nats-io/nats-core';
import type { Names } from '../names.js';
import { checkOptions, isRecord, milliseconds, type Rule, whole } from '../options.js';
import { findOrCreate } from './persist.js';

/** How a service's streams are made. Streams that exist are never changed. */
export interface StorageOptions {
  /** How many servers of a cluster keep each job. */
  replicas?: number | undefined;
  /** What the streams keep. A waiting job is never dropped. */
  retention?:
    | {
        /** How many jobs may wait. Past that, `enqueue` rejects with 507. */
        maxJobs?: number | undefined;
        /** The same, in bytes. */
        maxBytes?: number | undefined;
        /** For how many milliseconds a job's id is remembered. */
        duplicateWindow?: number | undefined;
        /** After how many milliseconds a dead letter is dropped. Unset, it is kept for good. */
        deadLetterAge?: number | undefined;
      }
    | undefined;
}

// The server counts in nanoseconds, in 64 bits.
const PERIOD = milliseconds(100, 100 * 365 * 24 * 3600 * 1000);
const RETENTION_RULES = {
  maxJobs: whole(1),
  maxBytes: whole(1),
  duplicateWindow: PERIOD,
  deadLetterAge: PERIOD,
};

/** The rules for StorageOptions. */
export const STORAGE_RULES: Record<keyof StorageOptions, Rule> = {
  replicas: whole(1, 5),
  retention: {
    is: `an object with any of ${Object.keys(RETENTION_RULES).join(', ')}`,
    accepts(value) {
      if (isRecord(value)) checkOptions('retention', value, RETENTION_RULES);
      return isRecord(value);
    },
  },
};

/** Makes the streams for jobs and dead letters, unless they exist. */
export async function ensureStreams(
  manager: JetStreamManager,
  names: Names,
  { replicas, retention = {} }: StorageOptions,
): Promise<void> {
  const ensure = (
    { stream: name, subject }: Names['jobs'],
    config: Partial<StreamConfig>,
  ): Promise<void> =>
    findOrCreate(
      () => manager.streams.info(name),
      () =>
        manager.streams.add({
          name,
          subjects: [subject],
          storage: StorageType.File,
          num_replicas: replicas ?? 1,
          // When full, refuse the new message and keep the old.
          discard: DiscardPolicy.New,
          ...config,
        }),
    ).then((info) => checkStream(info, subject));
  await ensure(names.jobs, {
    retention: RetentionPolicy.Workqueue,
    max_msgs: retention.maxJobs ?? -1,
    max_bytes: retention.maxBytes ?? -1,
    duplicate_window: nanos(retention.duplicateWindow ?? 120_000),
  });
  await ensure(names.dead, { max_age: nanos(retention.deadLetterAge ?? 0) });
}

/** Refuses an operator's stream that would not keep what is sent to it. */
function checkStream({ config }: StreamInfo, subject: string): void {
  const { name, subjects = [], retention } = config;
  if (!subjects.some((taken) => taken === subject || /[*>]/.test(taken))) {
    throw new Error(`The stream ${name} does not take the subject ${subject}`);
  }
  if (retention === RetentionPolicy.Interest) {
    throw new Error(
      `The stream ${name} has "interest" retention, which drops messages while it has no consumer`,
    );
  }
}
