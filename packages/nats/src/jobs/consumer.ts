import { AckPolicy, type ConsumerConfig } from '@nats-io/jetstream';
import { millis, nanos } from '@nats-io/nats-core';
import { warnOnce } from '../connection.js';
import type { Store } from '../store/store.js';
import { describeIgnoredOptions, ensureStream, findOrCreate } from '../store/streams.js';

/** What a worker needs to know of the consumer that it shares with the others, and of its stream. */
export interface ConsumerSettings {
  /** Whether the consumer had to be created. */
  isNew: boolean;
  /** The shortest time after which the server takes a job back from a silent worker. */
  ackWait: number;
  /** After this many deliveries the server does not deliver a job again. */
  maxDeliver: number;
  /** One delivery is kept in reserve, to store a job that killed its worker on the last attempt. */
  attempts: number;
  maxBatch: number;
  /** When the jobs stream was created. This distinguishes it from an earlier or later one of its name. */
  streamCreated: string;
  /** The average size of the stored jobs, in bytes. */
  jobSize: number;
  /** An existing stream or consumer is left as it is, but no option is ignored without a warning. */
  warning: string;
}

/** The consumer has settings that no worker can run under, however long it waits. */
export class UnusableConsumerError extends Error {}

/** Creates the streams and the consumer unless they exist, and reads their settings. */
export async function ensureConsumer(store: Store, attempts: number): Promise<ConsumerSettings> {
  const { options, names } = store;
  const { group } = names;
  const { stream } = names.jobs;
  const jobs = await ensureStream(store, 'jobs');
  const dead = await ensureStream(store, 'dead');
  let isNew = false;
  const { config, num_ack_pending, num_pending } = await findOrCreate(
    () => store.request(({ consumers }) => consumers.info(stream, group)),
    () => {
      isNew = true;
      return store.request(({ consumers }) =>
        consumers.add(stream, {
          durable_name: group,
          ack_policy: AckPolicy.Explicit,
          ack_wait: nanos(options.ackWait ?? 30_000),
          // Workers count attempts themselves: past the server's count a job is stranded, unseen.
          max_deliver: -1,
          // A job that waits for its retry or its time counts as pending, and must not block others.
          max_ack_pending: -1,
        }),
      );
    },
  );
  const issue = findUnusableSetting(config);
  if (issue) {
    throw new UnusableConsumerError(
      `The consumer "${group}" of ${stream} ${issue}. Change it, or delete it so that a worker creates it again`,
    );
  }
  if (num_pending > 0 && num_ack_pending >= limitOf(config.max_ack_pending)) {
    warnOnce(
      store.nc,
      `The consumer "${group}" of ${stream} has reached its max_ack_pending of ${config.max_ack_pending}, ` +
        'so other jobs wait. Jobs that await a retry or their time count too: set it to -1',
    );
  }
  const ackWait = millis(Math.min(config.ack_wait ?? Infinity, ...(config.backoff ?? [])));
  const maxDeliver = limitOf(config.max_deliver);
  const has = `The consumer of "${options.name}" has`;
  const warnings = [
    ...describeIgnoredOptions(jobs.config, 'jobs', options),
    ...describeIgnoredOptions(dead.config, 'dead', options),
    ackWait !== (options.ackWait ?? ackWait) &&
      `${has} an ack_wait of ${ackWait} ms, so the option ackWait: ${options.ackWait} is ignored.`,
    maxDeliver <= attempts &&
      `${has} max_deliver ${maxDeliver}, which lowers attempts to ${maxDeliver - 1}.`,
  ];
  return {
    isNew,
    ackWait,
    maxDeliver,
    attempts: Math.min(attempts, maxDeliver - 1),
    maxBatch: limitOf(config.max_batch),
    streamCreated: jobs.created,
    jobSize: jobs.state.bytes / Math.max(jobs.state.messages, 1),
    warning: warnings.filter(Boolean).join(' '),
  };
}

function findUnusableSetting(config: ConsumerConfig): string | undefined {
  if (config.deliver_subject) return 'is a push consumer, and workers pull';
  if (config.ack_policy !== AckPolicy.Explicit) return 'needs the ack_policy "explicit"';
  if (config.headers_only) return 'is set to headers_only, which leaves out the jobs';
  if (config.max_deliver === 1) return 'has max_deliver 1, which strands the jobs of a dead worker';
  return undefined;
}

function limitOf(setting: number | undefined): number {
  return setting && setting > 0 ? setting : Infinity;
}
