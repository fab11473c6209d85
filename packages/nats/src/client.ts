import type { NatsConnection } from '@nats-io/nats-core';
import { checkOptions, isRecord, type Rule } from 'one-track/internal';
import { find } from './calls/find.js';
import { warnOnce } from './connection.js';
import { type GivenHeaders, mergeHeaders } from './format/headers.js';
import {
  type DeadLetter,
  discardLetter,
  type LetterKey,
  listLetters,
  type Page,
  retryLetter,
} from './jobs/dead-letters.js';
import { type EnqueueOptions, enqueue } from './jobs/enqueue.js';
import { type JobStats, readStats } from './jobs/stats.js';
import { checkConnection, milliseconds, NAME } from './options.js';
import { STORAGE_RULES, type StorageOptions } from './store/options.js';
import { Publisher } from './store/publisher.js';
import { Store } from './store/store.js';
import { describeIgnoredOptions } from './store/streams.js';

/** The options of `client`. */
export interface ClientOptions extends StorageOptions {
  /** The service's name. */
  name: string;
  /** How many milliseconds to wait for a response, or for a job to be stored. Default: 10 s. */
  timeout?: number | undefined;
  /** Headers for every call and job, or a function that returns them. A request's own headers win. */
  headers?: GivenHeaders | (() => GivenHeaders | PromiseLike<GivenHeaders>) | undefined;
}

/** Calls a service and queues its jobs. Its methods reject with RouteErrors. */
export interface Client {
  /** Calls a route, and resolves with the value or Reply that it returned. `Result` is not checked. */
  find<Result = unknown>(
    method: string,
    path: string,
    headers?: GivenHeaders,
    body?: unknown,
  ): Promise<Result>;
  /** Resolves once the job is stored. The same `id` twice within the duplicate window is one job. */
  enqueue(
    method: string,
    path: string,
    headers?: GivenHeaders,
    body?: unknown,
    options?: EnqueueOptions,
  ): Promise<{ id: string; duplicate: boolean }>;
  /** Counts the waiting jobs, the active ones and the dead letters. */
  stats(): Promise<JobStats>;
  /** Lists the jobs that failed permanently, oldest first, with credentials redacted. */
  deadLetters(page?: Page): Promise<DeadLetter[]>;
  /** Queues a dead letter's job again, unredacted and under its old id, and removes the letter. */
  retry(letter: LetterKey): Promise<void>;
  /** Removes a dead letter without running its job. */
  discard(letter: LetterKey): Promise<void>;
}

const HEADERS: Rule = {
  is: 'an object, or a function that returns one',
  accepts: (value) => isRecord(value) || Array.isArray(value) || typeof value === 'function',
};

const RULES = { name: NAME, timeout: milliseconds(1), headers: HEADERS, ...STORAGE_RULES };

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
  checkOptions('client()', options, RULES);
  const { timeout = 10_000, headers: common } = options;
  const store = new Store(nc, options, timeout);
  const publisher = new Publisher(store, (config, kind) => {
    for (const warning of describeIgnoredOptions(config, kind, options)) warnOnce(nc, warning);
  });

  /** Sends a request with the client's headers added to its own. */
  function withHeaders<T>(
    own: GivenHeaders | undefined,
    send: (headers: GivenHeaders | undefined) => Promise<T>,
  ): Promise<T> {
    if (!common) return send(own);
    const merge = async (): Promise<GivenHeaders> =>
      mergeHeaders(typeof common === 'function' ? await common() : common, own);
    return merge().then(send);
  }

  return {
    find: <Result>(method: string, path: string, own?: GivenHeaders, body?: unknown) =>
      withHeaders(own, (headers) =>
        find(nc, store.names, { method, path, headers, body, timeout }),
      ) as Promise<Result>,
    enqueue: (method, path, own, body, jobOptions = {}) =>
      withHeaders(own, (headers) =>
        enqueue(publisher, { method, path, headers, body }, jobOptions),
      ),
    stats: () => readStats(store),
    deadLetters: (page = {}) => listLetters(store, page),
    retry: (letter) => retryLetter(publisher, letter),
    discard: (letter) => discardLetter(store, letter),
  };
}
