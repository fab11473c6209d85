import { setTimeout as sleep } from 'node:timers/promises';
import type { JsMsg } from '@nats-io/jetstream';
import { isEnding } from '../connection.js';
import type { Slots } from '../slots.js';
import type { Store } from '../store/store.js';
import { type Binding, UnfitConsumerError } from './consumer.js';

/**
 * A pull is never cut short, since a job already on its way would lose an attempt without having
 * run. So it is brief, and `stop()` waits for its end. This is the least that the client allows.
 */
const PULL_TIME = 1000;
/** While disconnected, the client would let a pull wait for ever. */
const PULL_PATIENCE = 3 * PULL_TIME;
/** How often the consumer is looked at again, for settings that an operator has changed. */
const REBIND_INTERVAL = 10_000;
const PAUSE = 250;
const REPORT_INTERVAL = 30_000;

interface Parts {
  store: Store;
  binding: Binding;
  rebind(): Promise<Binding>;
  slots: Slots;
  take(message: JsMsg, binding: Binding): void;
  report(error: unknown): unknown;
  signal: AbortSignal;
}

/** Pulls jobs for the free slots until the signal or the connection ends it. */
export async function takeJobs(parts: Parts): Promise<void> {
  const { store, rebind, slots, take, report, signal } = parts;
  const { service } = store.names;
  const isOver = (): boolean => signal.aborted || isEnding(store.nc);
  let { binding } = parts;
  let boundAt = performance.now();
  let reportedAt = -Infinity;
  let failures = 0;

  for (; !isOver(); await slots.vacancy()) {
    try {
      if (failures > 0 || performance.now() - boundAt > REBIND_INTERVAL) {
        binding = await rebind();
        boundAt = performance.now();
        if (binding.isNew) {
          report(new Error(`The consumer of "${service}" was deleted, and has been made anew`));
        }
        if (isOver()) return;
      }
      await pull(binding, Math.min(slots.free, binding.maxBatch), take);
      failures = 0;
      reportedAt = -Infinity;
    } catch (cause) {
      if (cause instanceof UnfitConsumerError) throw cause;
      if (isOver()) return;
      // One failed pull is how an election or a deleted consumer shows, and mends itself.
      if (++failures > 1 && performance.now() - reportedAt > REPORT_INTERVAL) {
        reportedAt = performance.now();
        report(new Error(`"${service}" cannot take jobs, and keeps trying: ${cause}`, { cause }));
      }
      await sleep(PAUSE);
    }
  }
}

async function pull(binding: Binding, batch: number, take: Parts['take']): Promise<void> {
  const messages = await binding.consumer.fetch({ max_messages: batch, expires: PULL_TIME });
  const giveUp = (): void => messages.stop(new Error('The server does not answer'));
  const watchdog = setTimeout(giveUp, PULL_PATIENCE);
  try {
    for await (const message of messages) {
      watchdog.refresh();
      take(message, binding);
    }
  } finally {
    clearTimeout(watchdog);
    messages.stop();
  }
}
