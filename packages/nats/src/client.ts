import type { NatsConnection } from '@nats-io/nats-core';
import { checkOptions, type Rule } from 'one-track/internal';
import {
  createProducer,
  type GivenHeaders,
  milliseconds,
  type Producer,
  QUEUE_RULES,
  type QueueOptions,
  withCommonHeaders,
} from 'one-track-jobs/internal';
import { sendCall, toReply, toResult } from './calls/find.js';
import { warnOnce } from './connection.js';
import type { CallResponse } from './format/response.js';
import { storageOf } from './jobs/storage.js';
import { checkConnection, NAME } from './options.js';
import { STORAGE_RULES, type StorageOptions } from './store/options.js';
import { Publisher } from './store/publisher.js';
import { Store } from './store/store.js';
import { describeIgnoredOptions } from './store/streams.js';

/** The options of `client`. */
export interface ClientOptions extends QueueOptions, StorageOptions {
  /** The service's name. */
  name: string;
  /** How many milliseconds to wait for a response, or for a job to be stored. Default: 10 s. */
  timeout?: number | undefined;
}

/** Calls a service and queues its jobs. Its methods reject with RouteErrors. */
export interface Client extends Producer {
  /** Calls a route, and resolves with the value or Reply that it returned. `Result` is not checked. */
  find<Result = unknown>(
    method: string,
    path: string,
    headers?: GivenHeaders,
    body?: unknown,
  ): Promise<Result>;
}

/** The rules for ClientOptions. */
export const CLIENT_RULES: Record<string, Rule> = {
  name: NAME,
  timeout: milliseconds(1),
  ...QUEUE_RULES,
  ...STORAGE_RULES,
};

/**
 * Creates a client of the service `name`. It needs no closing, and it needs JetStream only for jobs.
 *
 * @example
 * ```js
 * import { connect } from '@nats-io/transport-node';
 * import { client } from 'one-track-nats';
 *
 * const nc = await connect({ servers: process.env.NATS_URL });
 * const reminders = client(nc, { name: 'reminders', headers: { 'x-tenant': 'acme' } });
 *
 * const options = { id: 'ada', delay: 60_000 };
 * await reminders.enqueue('POST', '/send', {}, { to: 'ada' }, options); // => { id: 'ada', duplicate: false }
 * await nc.close();
 * ```
 */
export function client(nc: NatsConnection, options: ClientOptions): Client {
  checkConnection('client()', nc);
  checkOptions('client()', options, CLIENT_RULES);
  const { timeout = 10_000, headers: common } = options;
  const store = new Store(nc, options, timeout);
  const publisher = new Publisher(store, (config, kind) => {
    for (const warning of describeIgnoredOptions(config, kind, options)) warnOnce(nc, warning);
  });

  /** A method that makes a call, and resolves with what `read` makes of the response. */
  const calling =
    (read: (response: CallResponse, method: string) => unknown) =>
    async <Result>(method: string, path: string, own?: GivenHeaders, body?: unknown) => {
      const headers = common ? await withCommonHeaders(common, own) : own;
      const response = await sendCall(nc, store.names, { method, path, headers, body, timeout });
      return read(response, method) as Result;
    };

  // `findReply` is for the typed client's `raw`, and is not public API.
  const calls = { find: calling(toResult), findReply: calling(toReply) };
  return { ...calls, ...createProducer(storageOf(publisher), options) };
}
