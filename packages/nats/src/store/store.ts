import type { PubAck, StreamConfig } from '@nats-io/jetstream';
import type { MsgHdrs } from '@nats-io/nats-core';
import { sizeLimit, warnOnce } from '../connection.js';
import { isFull, isNoResponders, timeoutError, violationOf } from '../errors.js';
import type { StreamKind } from '../names.js';
import { JetStream } from './jetstream.js';
import { clientLimitsOf, unsafeLimitsOf } from './limits.js';
import { type Admit, createQuota } from './quota.js';
import { ensureStream, wantedConfig } from './streams.js';

/** The bytes that the server's file store adds to each message, beside its subject. */
const RECORD_OVERHEAD = 34;

/** A message to store. Its `Nats-Msg-Id` header makes it safe to send again. */
interface StoredMessage {
  data: Uint8Array;
  headers: MsgHdrs | undefined;
  /** Whether it takes the place of another in the stream, so that it needs no room of its own. */
  isReplacement?: boolean;
}

/** Stores messages in a service's streams, which it creates at first and again if they are deleted. */
export class Store extends JetStream {
  /** Is given the settings of each stream that is found or created. */
  onStream: ((config: StreamConfig, kind: StreamKind) => void) | undefined;
  readonly #quotas: Partial<Record<StreamKind, Admit>> = {};
  /** For each stream, once it has been looked up, any error that kept this user from reading it. */
  #denials: Promise<Record<StreamKind, Error | undefined>> | undefined;

  /** The headers, unless they would take a message past the server's `max_payload`. */
  ifFits(data: Uint8Array, headers: MsgHdrs): MsgHdrs | undefined {
    return sizeOf({ data, headers }) <= sizeLimit(this.nc) ? headers : undefined;
  }

  /** Resolves once the server has confirmed that a message is stored. */
  put(kind: StreamKind, message: StoredMessage): Promise<PubAck> {
    let isAdmitted = message.isReplacement;
    return this.retry(async () => {
      this.#denials ??= this.#lookUp('jobs').then(async (jobs) => ({
        jobs,
        dead: await this.#lookUp('dead'),
      }));
      const denials = this.#denials;
      try {
        const denial = (await denials)[kind];
        const publish = (): Promise<PubAck> => {
          // A first try whose confirmation was lost may be what has filled the stream.
          isAdmitted = true;
          return this.#publish(kind, message, denial);
        };
        const admit = this.#quotas[kind];
        if (isAdmitted || !admit) return await publish();
        return await admit(
          sizeOf(message) + this.names[kind].subject.length + RECORD_OVERHEAD,
          publish,
        );
      } catch (error) {
        // The stream may be gone. Of many messages that fail together, only one looks it up.
        if (this.#denials === denials && !isFull(error)) this.#denials = undefined;
        throw error;
      }
    });
  }

  async #publish(
    kind: StreamKind,
    { data, headers }: StoredMessage,
    denial?: Error,
  ): Promise<PubAck> {
    const { subject, stream } = this.names[kind];
    const confirmation = await this.publish(subject, data, headers).catch((error) => {
      if (!(denial && isNoResponders(error))) throw error;
      const text = `the stream ${stream} is missing, and cannot be created: ${denial.message}`;
      // Where streams have leaders, an election looks the same, and is worth waiting for.
      throw this.isDistributed ? timeoutError(text) : new Error(text, { cause: denial });
    });
    if (confirmation.seq > 0) return confirmation;
    // Clusters of 2.10.14 to 2.10.29 say this of an id that they have seen, but may never store.
    throw timeoutError('the server knows the id, but has not stored the message');
  }

  async #lookUp(kind: StreamKind): Promise<Error | undefined> {
    try {
      const { config } = await ensureStream(this, kind);
      this.onStream?.(config, kind);
      if (clientLimitsOf(config, this.serverVersion))
        this.#quotas[kind] ??= createQuota(this, kind);
    } catch (error) {
      // A user who may only publish can still use a stream that exists.
      const violation = violationOf(error);
      if (violation?.operation !== 'publish') throw error;
      const isLimited = unsafeLimitsOf(wantedConfig(this, kind), this.serverVersion).length > 0;
      if (kind === 'jobs' && isLimited) {
        warnOnce(this.nc, `This client cannot enforce its retention limits: ${violation.message}`);
      }
      return violation;
    }
  }
}

function sizeOf({ data, headers }: StoredMessage): number {
  return data.length + (headers ? Buffer.byteLength(String(headers)) : 0);
}
