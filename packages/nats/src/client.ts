import type { NatsConnection } from '@nats-io/nats-core';
import { find } from './calls/find.js';
import type { GivenHeaders } from './format/headers.js';
import {
  type DeadLetter,
  discardLetter,
  type LetterKey,
  listLetters,
  type Page,
  retryLetter,
} from './jobs/dead-letters.js';
import { enqueue } from './jobs/enqueue.js';
import { checkConnection, checkOptions, milliseconds, NAME } from './options.js';
import { Store } from './store/store.js';
import { STORAGE_RULES, type StorageOptions } from './store/streams.js';

/** The options of `client`. */
export interface ClientOptions extends StorageOptions {
  /** The service's name. */
  name: string;
  /** How many milliseconds to wait for an answer, or for a job to be stored. */
  timeout?: number | undefined;
}

/** Calls a service and queues its jobs. Failures are RouteErrors. */
export interface Client {
  /** Calls a route, and resolves with the value or Reply that it gave. `Result` is not checked. */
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
    options?: { id?: string | undefined },
  ): Promise<{ id: string; duplicate: boolean }>;
  /** The jobs that were given up, oldest first, with credentials redacted. */
  deadLetters(page?: Page): Promise<DeadLetter[]>;
  /** Queues a dead letter's job again, whole and under its old id, and removes the letter. */
  retry(letter: LetterKey): Promise<void>;
  /** Removes a dead letter without running it. */
  discard(letter: LetterKey): Promise<void>;
}

const RULES = { name: NAME, timeout: milliseconds(1), ...STORAGE_RULES };

/** A client of the service `name`. It needs no closing, and JetStream only for jobs. */
export function client(nc: NatsConnection, options: ClientOptions): Client {
  checkConnection('client()', nc);
  checkOptions('client()', options, RULES);
  const { timeout = 10_000 } = options;
  const store = new Store(nc, options, timeout);
  return {
    find: <Result>(method: string, path: string, headers?: GivenHeaders, body?: unknown) =>
      find(nc, store.names, { method, path, headers, body, timeout }) as Promise<Result>,
    enqueue: (method, path, headers, body, jobOptions = {}) =>
      enqueue(store, { method, path, headers, body }, jobOptions),
    deadLetters: (page = {}) => listLetters(store, page),
    retry: (letter) => retryLetter(store, letter),
    discard: (letter) => discardLetter(store, letter),
  };
}
