import { type JetStreamManager, jetstreamManager, type PubAck } from '@nats-io/jetstream';
import type { MsgHdrs, NatsConnection } from '@nats-io/nats-core';
import { sizeLimit } from '../connection.js';
import { type Names, namesOf } from '../names.js';
import { persist, REQUEST_TIMEOUT } from './persist.js';
import { ensureStreams, type StorageOptions } from './streams.js';

/** A service's two streams, which are made when they are first needed and again if they go. */
export class Store {
  readonly nc: NatsConnection;
  readonly names: Names;
  readonly #options: StorageOptions;
  readonly #patience: number;
  #manager: Promise<JetStreamManager> | undefined;
  #ready: Promise<void> | undefined;

  /** `patience` is how many milliseconds an operation keeps trying. */
  constructor(nc: NatsConnection, options: StorageOptions & { name: string }, patience: number) {
    this.nc = nc;
    this.names = namesOf(options.name);
    this.#options = options;
    this.#patience = patience;
  }

  /** Runs an action that is safe to repeat, until it gets past a restart or an election. */
  ask<T>(action: (manager: JetStreamManager) => Promise<T>): Promise<T> {
    return persist(this.nc, this.#patience, () => this.askOnce(action));
  }

  async askOnce<T>(action: (manager: JetStreamManager) => Promise<T>): Promise<T> {
    this.#manager ??= jetstreamManager(this.nc, { checkAPI: false, timeout: REQUEST_TIMEOUT });
    return action(await this.#manager);
  }

  /** Looks afresh whether the streams exist, and makes them if not. */
  ensure(): Promise<void> {
    return this.askOnce((manager) => ensureStreams(manager, this.names, this.#options));
  }

  /** Whether a message can have these headers and stay within the server's limit. */
  fits(data: Uint8Array, headers: MsgHdrs): boolean {
    return data.length + Buffer.byteLength(String(headers)) <= sizeLimit(this.nc);
  }

  /** Resolves once a message is stored. Its `Nats-Msg-Id` header makes a repeated try harmless. */
  put(part: 'jobs' | 'dead', data: Uint8Array, headers?: MsgHdrs): Promise<PubAck> {
    return this.ask(async (manager) => {
      this.#ready ??= this.ensure();
      const ready = this.#ready;
      try {
        await ready;
        return await manager.jetstream().publish(this.names[part].subject, data, { headers });
      } catch (error) {
        // The stream may be gone. Of many messages that fail together, one looks.
        if (this.#ready === ready) this.#ready = undefined;
        throw error;
      }
    });
  }
}
