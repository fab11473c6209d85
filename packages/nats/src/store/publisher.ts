import type { PubAck, StreamConfig, StreamInfo } from '@nats-io/jetstream';
import type { MsgHdrs } from '@nats-io/nats-core';
import { isNoResponders, sizeLimit, timeoutError, violationOf, warnOnce } from '../connection.js';
import type { StreamKind } from '../names.js';
import { isFull } from './errors.js';
import { clientLimitsOf, type Limits, unsafeLimitsOf } from './limits.js';
import { Quota } from './quota.js';
import type { Store } from './store.js';
import { ensureStream, wantedConfig } from './streams.js';

/** The bytes that the server's file store adds to each message, beside its subject. */
const RECORD_OVERHEAD = 34;

/** What is known of a stream: its settings, or the error that kept this user from reading them. */
type Lookup = StreamInfo | Error;

type StreamListener = (config: StreamConfig, kind: StreamKind) => void;

/** A message to store. Its `Nats-Msg-Id` header makes it safe to send again. */
export interface StoredMessage {
  data: Uint8Array;
  headers: MsgHdrs | undefined;
  /** Whether it takes the place of another in the stream, so that it needs no room of its own. */
  isReplacement?: boolean;
}

/** Stores messages in a service's streams, which it creates at first and again if they are deleted. */
export class Publisher {
  readonly store: Store;
  readonly #onStream: StreamListener | undefined;
  readonly #quotas: Partial<Record<StreamKind, Quota>> = {};
  #streams: Promise<Record<StreamKind, Lookup>> | undefined;

  /** `onStream` is given the settings of each stream that is found or created. */
  constructor(store: Store, onStream?: StreamListener) {
    this.store = store;
    this.#onStream = onStream;
  }

  /** Whether a message can have these headers and stay within the server's `max_payload`. */
  fits(data: Uint8Array, headers: MsgHdrs): boolean {
    return sizeOf({ data, headers }) <= sizeLimit(this.store.nc);
  }

  /** Resolves once the server has confirmed that a message is stored. */
  put(kind: StreamKind, message: StoredMessage): Promise<PubAck> {
    let isAdmitted = message.isReplacement ?? false;
    return this.store.retry(async () => {
      this.#streams ??= this.#lookUpStreams();
      const streams = this.#streams;
      try {
        const lookup = (await streams)[kind];
        const publish = (): Promise<PubAck> => {
          // A first try whose confirmation was lost may be what has filled the stream.
          isAdmitted = true;
          return this.#publish(kind, message, lookup);
        };
        const quota = isAdmitted ? undefined : this.#quotas[kind];
        if (!quota) return await publish();
        const { subject } = this.store.names[kind];
        return await quota.admit(sizeOf(message) + subject.length + RECORD_OVERHEAD, publish);
      } catch (error) {
        // The stream may be gone. Of many messages that fail together, only one looks it up.
        if (this.#streams === streams && !isFull(error)) this.#streams = undefined;
        throw error;
      }
    });
  }

  async #publish(
    kind: StreamKind,
    { data, headers }: StoredMessage,
    lookup: Lookup,
  ): Promise<PubAck> {
    const store = this.store;
    const { subject, stream } = store.names[kind];
    let confirmation: PubAck;
    try {
      confirmation = await store.send(() => store.jetstream.publish(subject, data, { headers }));
    } catch (error) {
      if (!(lookup instanceof Error && isNoResponders(error))) throw error;
      const message = `the stream ${stream} is missing, and cannot be created: ${lookup.message}`;
      // Where streams have leaders, an election looks the same, and is worth waiting for.
      throw store.isDistributed ? timeoutError(message) : new Error(message, { cause: lookup });
    }
    if (confirmation.seq > 0) return confirmation;
    // Clusters of 2.10.14 to 2.10.29 say this of an id that they have seen, but may never store.
    throw timeoutError('the server knows the id, but has not stored the message');
  }

  async #lookUpStreams(): Promise<Record<StreamKind, Lookup>> {
    return { jobs: await this.#lookUp('jobs'), dead: await this.#lookUp('dead') };
  }

  async #lookUp(kind: StreamKind): Promise<Lookup> {
    const store = this.store;
    let info: StreamInfo;
    try {
      info = await ensureStream(store, kind);
    } catch (error) {
      // A user who may only publish can still use a stream that exists.
      const violation = violationOf(error);
      if (violation?.operation !== 'publish') throw error;
      const isLimited = unsafeLimitsOf(wantedConfig(store, kind), store.serverVersion).length > 0;
      if (kind === 'jobs' && isLimited) {
        warnOnce(store.nc, `This client cannot enforce its retention limits: ${violation.message}`);
      }
      return violation;
    }
    this.#onStream?.(info.config, kind);
    if (clientLimitsOf(info.config, store.serverVersion)) {
      this.#quotas[kind] ??= new Quota(info.config.name, () => this.#readRoom(kind));
    }
    return info;
  }

  async #readRoom(kind: StreamKind): Promise<Limits> {
    const { config, state } = await ensureStream(this.store, kind);
    const limits = clientLimitsOf(config, this.store.serverVersion);
    return {
      max_msgs: (limits?.max_msgs ?? Infinity) - state.messages,
      max_bytes: (limits?.max_bytes ?? Infinity) - state.bytes,
    };
  }
}

function sizeOf({ data, headers }: StoredMessage): number {
  return data.length + (headers ? Buffer.byteLength(String(headers)) : 0);
}
