import type { JsMsg } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/nats-core';
import type { AnyRouteManager } from 'one-track';
import { isEnding } from '../connection.js';
import {
  checkConnection,
  checkOptions,
  checkRouter,
  FUNCTION,
  milliseconds,
  NAME,
  whole,
} from '../options.js';
import { type OnError, reporter, type Service, toService } from '../service.js';
import { Slots } from '../slots.js';
import { toRefusal } from '../store/refusal.js';
import { Store } from '../store/store.js';
import { STORAGE_RULES, type StorageOptions } from '../store/streams.js';
import { BACKOFF } from './backoff.js';
import { type Binding, bind } from './consumer.js';
import { takeJobs } from './intake.js';
import { type JobContext, runJob } from './run.js';
import { keyOf, settle, type Worker } from './settle.js';
import { Turns } from './turns.js';

/** The options of `work`. Times are in milliseconds. */
export interface WorkOptions extends StorageOptions {
  /** The service's name. Processes with the same name share its jobs. */
  name: string;
  /** How many jobs run at a time. */
  concurrency?: number | undefined;
  /** How often a job is tried before it becomes a dead letter. */
  attempts?: number | undefined;
  /** The wait before the second attempt, which then doubles; or a list of the waits. */
  backoff?: number | readonly number[] | undefined;
  /** How long after a worker falls silent its jobs go to another. Set when the consumer is made. */
  ackWait?: number | undefined;
  /** Gets the real error behind each 5xx, and the worker's own troubles. Default: the console. */
  onError?: OnError<JobContext> | undefined;
}

const RULES = {
  name: NAME,
  concurrency: whole(1),
  attempts: whole(1),
  backoff: BACKOFF,
  ackWait: milliseconds(100),
  onError: FUNCTION,
  ...STORAGE_RULES,
};

/** Long enough for a cluster to elect new leaders. */
const PATIENCE = 20_000;

/** Runs a service's jobs with a router's routes, each at least once. */
export async function work(
  router: AnyRouteManager,
  nc: NatsConnection,
  options: WorkOptions,
): Promise<Service> {
  checkRouter('work()', router);
  checkConnection('work()', nc);
  checkOptions('work()', options, RULES);
  const { name, concurrency = 10, attempts = 10, backoff = 1000, ackWait = 30_000 } = options;
  const store = new Store(nc, options, PATIENCE);
  const rebind = (): Promise<Binding> => bind(store, ackWait);
  const binding = await store.ask(rebind).catch((error) => {
    throw toRefusal(`start a worker of "${name}"`, error);
  });
  warnIfOverruled(options, attempts, binding);

  const report = reporter(options.onError);
  const slots = new Slots(concurrency);
  const stopping = new AbortController();
  const { signal } = stopping;
  const run: Worker['run'] = (data, attempt) => runJob(router, data, attempt, report);
  const worker = { store, turns: new Turns(), attempts, backoff, run, report, signal };
  const held = new Set<string>();

  function take(message: JsMsg, terms: Binding): void {
    const key = keyOf(message);
    // After an outage the server may hand out again what is still running here.
    if (held.has(key)) return;
    held.add(key);
    const keepAlive = setInterval(() => isEnding(nc) || message.working(), terms.ackWait / 3);
    slots.run(async () => {
      try {
        await settle(worker, message, terms);
      } catch (cause) {
        report(new Error(`A job of "${name}" was not acknowledged, and will run again`, { cause }));
      } finally {
        clearInterval(keepAlive);
        held.delete(key);
      }
    });
  }

  const intake = takeJobs({ store, binding, rebind, slots, take, report, signal });
  return toService({ nc, intake, stopIntake: () => stopping.abort(), slots, report });
}

/** An existing consumer is left as it is, but an option must not be ignored without a word. */
function warnIfOverruled(options: WorkOptions, attempts: number, binding: Binding): void {
  const warn = (text: string): void =>
    process.emitWarning(`The consumer of "${options.name}" has ${text}`, 'OneTrackWarning');
  if (options.ackWait !== undefined && options.ackWait !== binding.ackWait) {
    warn(`an ack_wait of ${binding.ackWait} ms, which holds in place of the option ackWait`);
  }
  if (binding.maxDeliver <= attempts) {
    warn(`max_deliver ${binding.maxDeliver}, which lowers attempts to ${binding.maxDeliver - 1}`);
  }
}
