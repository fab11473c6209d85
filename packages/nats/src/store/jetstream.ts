import { setTimeout as sleep } from 'node:timers/promises';
import {
  type ApiError,
  JetStreamApiError,
  type JetStreamManager,
  jetstreamManager,
  type PubAck,
  type StreamInfo,
} from '@nats-io/jetstream';
import { type Msg, type MsgHdrs, type NatsConnection, RequestError } from '@nats-io/nats-core';
import { endsWithin } from 'one-track/internal';
import type { QueueOptions } from 'one-track-jobs';
import { isClosing, isReconnecting, unlessLost } from '../connection.js';
import { failedTo, isNoResponders, isTimeout, isUnavailable, timeoutError } from '../errors.js';
import { type Names, namesOf, type StreamKind } from '../names.js';
import type { StorageOptions } from '../options.js';
import { request } from '../requests.js';

/** After this many milliseconds, a request that has no response may have met a restart. */
const RESPONSE_TIME = 1500;

/** The milliseconds between two tries of a request. */
export const RETRY_PAUSE = 100;

/** Sends a service's requests to JetStream, and retries them through a restart or an election. */
export class JetStream {
  readonly names: Names;
  /** What the subjects of the JetStream API begin with. */
  readonly apiPrefix: string;
  #manager: Promise<JetStreamManager> | undefined;
  #lastVersion = '0';

  /** An operation keeps trying for `timeout` milliseconds. */
  constructor(
    readonly nc: NatsConnection,
    readonly options: StorageOptions & QueueOptions & { name: string; ackWait?: number },
    readonly timeout: number,
  ) {
    const { name, domain, apiPrefix = '$JS.API' } = options;
    if (domain && options.apiPrefix)
      throw new TypeError('Set the option domain or apiPrefix, but not both');
    this.names = namesOf(name);
    this.apiPrefix = domain ? `$JS.${domain}.API` : apiPrefix.replace(/\.$/, '');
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
  send(subject: string, data: Uint8Array | string, headers?: MsgHdrs): Promise<Msg> {
    const { nc, timeout } = this;
    return unlessLost(nc, request(nc, subject, data, timeout, headers), RESPONSE_TIME, timeout);
  }

  /** The same, to store a message. Users find its errors as a `cause`, so they are the NATS client's. */
  async publish(subject: string, data: Uint8Array, headers?: MsgHdrs): Promise<PubAck> {
    const wasClosing = isClosing(this.nc);
    const response = await this.send(subject, data, headers).catch((cause) => {
      if (wasClosing || isTimeout(cause)) throw cause;
      const message = this.nc.isClosed() ? 'connection closed' : cause.message;
      const error = new RequestError(message, { cause });
      if (!isNoResponders(cause)) throw error;
      const disabled = new Error('jetstream is not enabled', { cause: error });
      throw Object.assign(disabled, { name: 'JetStreamNotEnabled' });
    });
    const confirmation = response.json<PubAck & { error?: ApiError }>();
    if (confirmation.error) throw new JetStreamApiError(confirmation.error);
    return confirmation;
  }

  /** Sends one request through the NATS client, which costs more but knows how to write each request. */
  async request<T>(send: (manager: JetStreamManager) => Promise<T>): Promise<T> {
    const { nc, apiPrefix, timeout } = this;
    this.#manager ??= jetstreamManager(nc, { checkAPI: false, apiPrefix, timeout });
    return unlessLost(nc, send(await this.#manager), RESPONSE_TIME, timeout);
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
  async retry<T>(action: () => Promise<T>): Promise<T> {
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
    const result = repeat();
    if (await endsWithin(this.timeout, result)) return result;
    isLate = true;
    const silence = `no server responds under ${this.apiPrefix}, or the stream is missing or has no leader`;
    const last = isNoResponders(cause) ? silence : cause?.message;
    const message = `JetStream did not respond within ${this.timeout} ms`;
    throw timeoutError(last ? `${message} (${last})` : message, cause);
  }

  /** `retry`, for a user: it rejects with a RouteError that says `what` could not be done. */
  perform<T>(what: string, action: () => Promise<T>): Promise<T> {
    return this.retry(action).catch(failedTo(what));
  }
}
