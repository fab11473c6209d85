import { setTimeout as sleep } from 'node:timers/promises';
import { nanos } from '@nats-io/nats-core';
import type { Feed, Outcome, Worker } from 'one-track-jobs/internal';
import { isClosing, isReconnecting, onStatus } from '../connection.js';
import { isTimeout, timeoutError } from '../errors.js';
import { RETRY_PAUSE } from '../store/jetstream.js';
import type { Store } from '../store/store.js';
import { createAckWriter, createStreamCheck } from './ack-writer.js';
import { createLetterWriter } from './dead-letters.js';
import type { Delivery } from './delivery.js';

/** The delay outlasts this worker's own last pull, where the job would otherwise be stuck. */
const REQUEUE: Outcome = { kind: 'retry', delay: 1000 };

/**
 * Each delayed -NAK puts off the server's one timer for redeliveries by 10 ms, so a steady flow of them
 * keeps every due job waiting. They go in bursts this many milliseconds apart, by the clock that workers share.
 */
const BURST_INTERVAL = 100;

/** The milliseconds between two tries of an acknowledgement that the server has rejected. */
const REJECTED_PAUSE = 2000;

/** After +TERM, the server removes the job and publishes its `MSG_TERMINATED` advisory. */
function toAcknowledgement(outcome: Outcome): string {
  if (outcome.kind !== 'retry') return outcome.kind === 'done' ? '+ACK' : '+TERM';
  return outcome.delay > 0 ? `-NAK {"delay":${nanos(outcome.delay)}}` : '-NAK';
}

interface Acks extends Pick<Feed<Delivery>, 'settle' | 'requeue'> {
  claim(delivery: Delivery): boolean;
  flush(): void;
  isRejected(): boolean;
  close(): void;
}

/** Keeps each job with a worker from its delivery until the server has confirmed its acknowledgement. */
export function createAcks(store: Store, worker: Worker<Delivery>): Acks {
  const { nc, timeout } = store;
  const { held, report } = worker;
  const { write, flush } = createAckWriter(store);
  const isStreamDeleted = createStreamCheck(store);
  const storeLetter = createLetterWriter(store, worker);
  /** The jobs that must not start again if the server redelivers them, by key. */
  const owners = new Map<string, Delivery>();
  /** The jobs whose acknowledgements are being retried, each with its last error. */
  const failing = new Map<Delivery, unknown>();
  let hasReportedFailure = false;
  let keptAlive: { ackWait: number; timer: NodeJS.Timeout } | undefined;
  let nextBurst: Promise<void> | undefined;
  // A restarted server counts `ackWait` from when a job was stored, and would soon redeliver it.
  const stopListening = onStatus(nc, (type) => type === 'reconnect' && keepAlive());

  /** Tells the server that the undecided jobs are still here, which restarts their `ackWait`. */
  function keepAlive(): void {
    // After a -NAK, this would replace the job's delay.
    for (const delivery of held) if (!delivery.outcome) publish(delivery, '+WPI');
  }

  /** Returns whether to take a job. After an outage, the server may deliver again what is still here. */
  function claim(delivery: Delivery): boolean {
    if (owners.has(delivery.key)) return false;
    owners.set(delivery.key, delivery);
    const { ackWait } = delivery.settings;
    if (ackWait !== keptAlive?.ackWait && !worker.isAbandoned) {
      keepAlive();
      clearInterval(keptAlive?.timer);
      const timer = setInterval(keepAlive, Math.min(ackWait / 3, 2 ** 31 - 1)).unref();
      keptAlive = { ackWait, timer };
    }
    return true;
  }

  /** Acknowledges a job, and releases it once that is confirmed. Its slot is free in the meantime. */
  async function send(delivery: Delivery, given: Outcome, freeSlot: () => void): Promise<void> {
    // A deadline of `stop` has returned the job to the queue.
    if (!held.has(delivery)) return freeSlot();
    const outcome =
      given.kind === 'dead' ? await storeLetter(delivery, given.failure, freeSlot) : given;
    delivery.outcome = outcome;
    if (outcome.kind === 'retry' && outcome.delay > 0) {
      const dueAt = performance.now() + outcome.delay;
      freeSlot();
      nextBurst ??= sleep(BURST_INTERVAL - (Date.now() % BURST_INTERVAL));
      await nextBurst;
      nextBurst = undefined;
      delivery.outcome = { kind: 'retry', delay: Math.ceil(dueAt - performance.now()) };
    }
    await confirm(delivery, toAcknowledgement(delivery.outcome), freeSlot);
    freeSlot();
    release(delivery);
  }

  async function confirm(
    delivery: Delivery,
    payload: string,
    onSent: () => void,
  ): Promise<unknown> {
    const startedAt = performance.now();
    while (held.has(delivery)) {
      try {
        if (isReconnecting(nc)) throw timeoutError('The connection is reconnecting');
        const check = isStreamDeleted(delivery);
        if (check && (await check)) {
          return report(delivery.error('was not acknowledged, because its stream was deleted'));
        }
        if (!held.has(delivery)) return;
        // The next delivery may arrive before the confirmation does.
        if (delivery.outcome?.kind === 'retry') disown(delivery);
        const confirmed = write(delivery.ackSubject, payload);
        onSent();
        return await confirmed;
      } catch (cause) {
        // A draining connection can send, but cannot receive a confirmation.
        if (!held.has(delivery) || (nc.isDraining() && publish(delivery, payload))) return;
        const isTransient = store.isTransient(cause);
        const isSerious = !isTransient || performance.now() - startedAt > timeout;
        if (isSerious && (isClosing(nc) || worker.stopping.aborted)) {
          return report(delivery.error('was not acknowledged, and may run again', cause));
        }
        failing.set(delivery, cause);
        if (isSerious && !hasReportedFailure) {
          hasReportedFailure = true;
          const effect = isTimeout(cause) ? 'keeps trying' : 'takes no more';
          report(delivery.error(`cannot be acknowledged, so the worker ${effect}`, cause));
        }
        await sleep(isTransient ? RETRY_PAUSE : REJECTED_PAUSE);
      }
    }
  }

  function disown(delivery: Delivery): void {
    if (owners.get(delivery.key) === delivery) owners.delete(delivery.key);
  }

  function release(delivery: Delivery): void {
    disown(delivery);
    failing.delete(delivery);
    if (failing.size === 0) hasReportedFailure = false;
    worker.release(delivery);
  }

  /** Sends without a confirmation. Returns false if the connection can no longer send. */
  function publish({ ackSubject }: Delivery, payload: string): boolean {
    try {
      nc.publish(ackSubject, payload);
      return true;
    } catch {
      return false;
    }
  }

  return {
    claim,
    settle: (delivery, outcome) =>
      new Promise((freeSlot) => void send(delivery, outcome, freeSlot)),
    flush,
    /**
     * Whether an acknowledgement has been rejected, and is being retried. Silence does not count: since
     * 2.10.26, a server that has forgotten a delivery confirms nothing until it has delivered the job again.
     */
    isRejected: (): boolean => failing.size > 0 && ![...failing.values()].every(isTimeout),
    requeue(delivery: Delivery): void {
      publish(delivery, toAcknowledgement(delivery.outcome ?? REQUEUE));
      release(delivery);
    },
    close(): void {
      stopListening();
      clearInterval(keptAlive?.timer);
    },
  };
}
