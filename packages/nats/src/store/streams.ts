import {
  DiscardPolicy,
  JetStreamApiError,
  RetentionPolicy,
  StorageType,
  type StreamConfig,
  type StreamInfo,
} from '@nats-io/jetstream';
import { millis, nanos } from '@nats-io/nats-core';
import { warnOnce } from '../connection.js';
import { CODES, hasCode, ignoreNotFound } from '../errors.js';
import type { StreamKind } from '../names.js';
import type { StorageOptions } from '../options.js';
import type { JetStream } from './jetstream.js';
import { firstSafeVersion, leaveToClients, limitOf, unsafeLimitsOf } from './limits.js';

/** Resolves with what exists, unchanged, or else creates it. Another process may get there first. */
export async function findOrCreate<T>(
  find: () => Promise<T>,
  create: () => Promise<T>,
): Promise<T> {
  const look = (): Promise<T | undefined> => find().catch(ignoreNotFound);
  try {
    return (await look()) ?? (await create());
  } catch (error) {
    const found = error instanceof JetStreamApiError && (await look());
    if (found) return found;
    throw error;
  }
}

/** Creates one of a service's streams unless it exists, and checks that it keeps its messages. */
export async function ensureStream(store: JetStream, kind: StreamKind): Promise<StreamInfo> {
  const info = await findOrCreate(
    () => store.streamInfo(kind),
    () => createStream(store, kind),
  );
  const { config } = info;
  const { name, subjects = [], retention } = config;
  const { subject } = store.names[kind];
  if (!subjects.some((taken) => taken === subject || /[*>]/.test(taken))) {
    throw new Error(`The stream ${name} does not take the subject ${subject}`);
  }
  if (retention === RetentionPolicy.Interest) {
    throw new Error(
      `The stream ${name} has "interest" retention, which drops messages while it has no consumer`,
    );
  }
  for (const limit of unsafeLimitsOf(config, store.serverVersion)) {
    warnOnce(
      store.nc,
      `The stream ${name} has ${limit} ${config[limit]}, and NATS servers before ` +
        `${firstSafeVersion(limit, config.num_replicas)} can lose confirmed messages at that limit. ` +
        'This client stops at three quarters of it. To be safe, upgrade the server or remove the limit',
    );
  }
  return info;
}

/** Describes each option that is ignored because an existing stream has another setting. */
export function describeIgnoredOptions(
  config: StreamConfig,
  kind: StreamKind,
  options: StorageOptions,
): string[] {
  const { replicas, retention = {} } = options;
  const warnings: string[] = [];
  function compare(
    option: 'replicas' | keyof typeof retention,
    setting: string,
    actual: number,
  ): void {
    const wanted = option === 'replicas' ? replicas : retention[option];
    if (wanted === undefined || wanted === actual) return;
    const has = actual === Infinity ? `no ${setting}` : `${setting} ${actual}`;
    const ignored = `${option === 'replicas' ? '' : 'retention.'}${option}: ${wanted}`;
    warnings.push(`The stream ${config.name} has ${has}, so the option ${ignored} is ignored.`);
  }
  compare('replicas', 'num_replicas', config.num_replicas);
  if (kind === 'jobs') {
    compare('maxJobs', 'max_msgs', limitOf(config, 'max_msgs'));
    compare('maxBytes', 'max_bytes', limitOf(config, 'max_bytes'));
    compare('duplicateWindow', 'duplicate_window', millis(config.duplicate_window));
  } else {
    compare('deadLetterBytes', 'max_bytes', limitOf(config, 'max_bytes'));
    compare('deadLetterAge', 'max_age', millis(config.max_age) || Infinity);
  }
  return warnings;
}

/** The settings that the options ask for. */
export function wantedConfig(
  { names, options }: JetStream,
  kind: StreamKind,
): Partial<StreamConfig> {
  const { replicas = 1, retention = {} } = options;
  const common = {
    name: names[kind].stream,
    subjects: [names[kind].subject],
    storage: StorageType.File,
    num_replicas: replicas,
    // When it is full, reject the new message and keep the old ones.
    discard: DiscardPolicy.New,
  };
  if (kind === 'dead') {
    const { deadLetterAge = 0, deadLetterBytes = -1 } = retention;
    return { ...common, max_age: nanos(deadLetterAge), max_bytes: deadLetterBytes };
  }
  return {
    ...common,
    retention: RetentionPolicy.Workqueue,
    max_msgs: retention.maxJobs ?? -1,
    max_bytes: retention.maxBytes ?? -1,
    // With 0 the server uses its default: two minutes, or its own lower limit.
    duplicate_window: nanos(retention.duplicateWindow ?? 0),
  };
}

async function createStream(store: JetStream, kind: StreamKind): Promise<StreamInfo> {
  const wanted = wantedConfig(store, kind);
  const unsafe = unsafeLimitsOf(wanted, store.serverVersion);
  const add = (config: Partial<StreamConfig>): Promise<StreamInfo> =>
    store.request(({ streams }) => streams.add({ ...config, name: store.names[kind].stream }));
  try {
    return await add(leaveToClients(wanted, unsafe));
  } catch (cause) {
    if (!hasCode(cause, CODES.maxBytesRequired)) throw cause;
    if (!unsafe.includes('max_bytes')) {
      const advice = 'set retention.maxBytes and retention.deadLetterBytes';
      throw new Error(`the account requires a size for each stream, so ${advice}`, { cause });
    }
    const others = unsafe.filter((name) => name !== 'max_bytes');
    return add(leaveToClients(wanted, others));
  }
}
