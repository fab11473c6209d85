import type { NatsConnection } from '@nats-io/nats-core';
import { checkOptions, type Rule } from 'one-track/internal';
import {
  createProducer,
  type GivenHeaders,
  milliseconds,
  type Producer,
  QUEUE_RULES,
  type QueueOptions,
} from 'one-track-jobs/internal';
import { createCaller } from './calls/find.js';
import { warnOnce } from './connection.js';
import { storageOf } from './jobs/storage.js';
import { checkConnection, NAME, STORAGE_RULES, type StorageOptions } from './options.js';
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
  const { timeout = 10_000 } = options;
  const store = new Store(nc, options, timeout);
  store.onStream = (config, kind) => {
    for (const warning of describeIgnoredOptions(config, kind, options)) warnOnce(nc, warning);
  };
  return { ...createCaller(nc, options, timeout), ...createProducer(storageOf(store), options) };
}
