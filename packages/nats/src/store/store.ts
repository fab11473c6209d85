import { setTimeout as sleep } from 'node:timers/promises';
import {
  type JetStreamClient,
  type JetStreamManager,
  jetstream,
  jetstreamManager,
  type StreamInfo,
} from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/nats-core';
import {
  isClosing,
  isNoResponders,
  isReconnecting,
  isTimeout,
  timeoutError,
  unlessLost,
  withoutStacks,
} from '../connection.js';
import { type Names, namesOf, type StreamKind } from '../names.js';
import { isUnavailable } from './errors.js';
import { apiPrefixOf, type StorageOptions } from './options.js';

/** After this many milliseconds, a request that has no response may have met a restart. */
const RESPONSE_TIME = 1500;

/** The milliseconds between two tries of a request. */
export const RETRY_PAUSE = 100;

/** Sends a service's requests to JetStream, and retries them through a restart or an election. */
export class Store {
  readonly nc: NatsConnection;
  readonly names: Names;
  readonly options: StorageOptions;
  readonly apiPrefix: string;
  /** For how many milliseconds an operation keeps trying. */
  readonly timeout: number;
  readonly jetstream: JetStreamClient;
  #manager: Promise<JetStreamManager> | undefined;
  #lastVersion = '0';

  constructor(nc: NatsConnection, options: StorageOptions & { name: string }, timeout: number) {
    this.nc = nc;
    this.names = namesOf(options.name);
    this.options = options;
    this.apiPrefix = apiPrefixOf(options);
    this.timeout = timeout;
    this.jetstream = jetstream(nc, { apiPrefix: this.apiPrefix, timeout });
  }

  /** The version of the server that holds the streams. One in another domain counts as the oldest. */
  get serverVersion(): string {
    const { info } = this.nc;
    const { domain } = this.options;
    const isLocal = !domain || domain === (info as { domain?: string } | undefined)?.domain;
    if (info && isLocal) this.#lastVersion = info.version;
    return this.#lastVersion;
  }

  /** Whether the streams may be on another server than the one that this process is connected to. */
  get isDistributed(): boolean {
    return Boolean(this.nc.info?.cluster || this.options.domain);
  }

  /** Sends one request, once. It rejects with a TimeoutError if the response is lost. */
  send<T>(request: () => Promise<T>): Promise<T> {
    return unlessLost(this.nc, withoutStacks(request), RESPONSE_TIME, this.timeout);
  }

  /** Sends one request to the JetStream API, once. */
  async request<T>(request: (manager: JetStreamManager) => Promise<T>): Promise<T> {
    const { apiPrefix, timeout } = this;
    this.#manager ??= jetstreamManager(this.nc, { checkAPI: false, apiPrefix, timeout });
    const manager = await this.#manager;
    return this.send(() => request(manager));
  }

  /** Reads a stream's settings and state, once. */
  streamInfo(kind: StreamKind): Promise<StreamInfo> {
    return this.request(({ streams }) => streams.info(this.names[kind].stream));
  }

  /** Whether a restart, a reconnection or an election would explain an error. */
  isTransient(error: unknown): boolean {
    const { nc } = this;
    if (isClosing(nc)) return false;
    // A single server without JetStream will not gain it by waiting.
    if (isNoResponders(error)) return !nc.info || nc.info.jetstream || this.isDistributed;
    return isTimeout(error) || isUnavailable(error);
  }

  /**
   * Repeats an idempotent action while its errors are transient, and rejects with a TimeoutError
   * after `timeout`. A try that outlasts that time is left to end by itself.
   */
  retry<T>(action: () => Promise<T>): Promise<T> {
    let isLate = false;
    let cause: Error | undefined;
    const repeat = async (): Promise<T> => {
      for (; !isLate; await sleep(RETRY_PAUSE)) {
        if (isReconnecting(this.nc)) continue;
        try {
          return await action();
        } catch (error) {
          if (!this.isTransient(error)) throw error;
          cause = error as Error;
        }
      }
      throw cause;
    };
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        isLate = true;
        const last = cause && isNoResponders(cause) ? this.#describeSilence() : cause?.message;
        const message = `JetStream did not respond within ${this.timeout} ms`;
        reject(timeoutError(last ? `${message} (${last})` : message, cause));
      }, this.timeout);
      repeat()
        .then(resolve, reject)
        .then(() => clearTimeout(timer));
    });
  }

  #describeSilence(): string {
    return `no server responds under ${this.apiPrefix}, or the stream is missing or has no leader`;
  }
}
