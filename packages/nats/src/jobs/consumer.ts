import { AckPolicy, type Consumer, type ConsumerConfig } from '@nats-io/jetstream';
import { millis, nanos } from '@nats-io/nats-core';
import { findOrCreate } from '../store/persist.js';
import type { Store } from '../store/store.js';

/** The consumer that workers share, and the terms that its settings impose on them. */
export interface Binding {
  consumer: Consumer;
  /** Whether it had to be made. */
  isNew: boolean;
  /** The shortest time after which the server takes a silent job back. */
  ackWait: number;
  /** After this many deliveries the server hands a job out no more. */
  maxDeliver: number;
  maxBatch: number;
}

/** Settings that no worker can run under, however long it waits. */
export class UnfitConsumerError extends Error {}

/** Makes the streams and the consumer unless they exist, and reads the consumer's settings. */
export async function bind(store: Store, ackWait: number): Promise<Binding> {
  const { jobs, group } = store.names;
  await store.ensure();
  return store.askOnce(async (manager) => {
    let isNew = false;
    const info = await findOrCreate(
      () => manager.consumers.info(jobs.stream, group),
      () => {
        isNew = true;
        return manager.consumers.add(jobs.stream, {
          durable_name: group,
          ack_policy: AckPolicy.Explicit,
          ack_wait: nanos(ackWait),
          // Workers count attempts themselves: past the server's count a job is stranded, unseen.
          max_deliver: -1,
          // A job that waits for its retry counts as pending, and must not hold up the others.
          max_ack_pending: -1,
        });
      },
    );
    const { config } = info;
    const flaw = findFlaw(config);
    if (flaw) {
      throw new UnfitConsumerError(
        `The consumer "${group}" of ${jobs.stream} ${flaw}. Change it, or delete it to have it made anew`,
      );
    }
    return {
      consumer: manager.jetstream().consumers.getConsumerFromInfo(info),
      isNew,
      ackWait: millis(Math.min(config.ack_wait ?? Infinity, ...(config.backoff ?? []))),
      maxDeliver: limitOf(config.max_deliver),
      maxBatch: limitOf(config.max_batch),
    };
  });
}

function findFlaw(config: ConsumerConfig): string | undefined {
  if (config.deliver_subject) return 'is a push consumer, and workers pull';
  if (config.ack_policy !== AckPolicy.Explicit) return 'needs the ack_policy "explicit"';
  if (config.headers_only) return 'is set to headers_only, which leaves out the jobs';
  if (config.max_deliver === 1) return 'has max_deliver 1, which strands the jobs of a dead worker';
  return undefined;
}

function limitOf(setting: number | undefined): number {
  return setting && setting > 0 ? setting : Infinity;
}
