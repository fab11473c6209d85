import { setTimeout as sleep } from 'node:timers/promises';
import { nanos } from '@nats-io/nats-core';
import type { Execution, Worker } from 'one-track-jobs/internal';
import { isClosing, isReconnecting, isTimeout, onStatus, timeoutError } from '../connection.js';
import { RETRY_PAUSE, type Store } from '../store/store.js';
import { AckWriter } from './ack-writer.js';
import type { Delivery } from './delivery.js';
import { StreamCheck } from './stream-check.js';

/** The job is done. */
export const ACK = '+ACK';

/** The job has become a dead letter. The server removes it, and publishes its `MSG_TERMINATED` advisory. */
export const TERM = '+TERM';

const NAK = '-NAK';
const IN_PROGRESS = '+WPI';

/** The job is to be delivered again after `delay` milliseconds. */
function nak(delay: number): string {
  return delay > 0 ? `${NAK} {"delay":${nanos(delay)}}` : NAK;
}

/** The delay outlasts this worker's own last pull, where the job would otherwise be stuck. */
const REQUEUE = nak(1000);

/**
 * Each delayed -NAK puts off the server's one timer for redeliveries by 10 ms, so a steady flow of them
 * keeps every due job waiting. They go in bursts this many milliseconds apart, by the clock that workers share.
 */
const BURST_INTERVAL = 100;

/** The milliseconds between two tries of an acknowledgement that the server has rejected. */
const REJECTED_PAUSE = 2000;

/** Keeps track of each job from its delivery until the server has confirmed its acknowledgement. */
export class Acknowledgements {
  readonly #store: Store;
  readonly #worker: Worker;
  readonly #stopListening: () => void;
  readonly #writer: AckWriter;
  readonly #streamCheck: StreamCheck;
  readonly #held = new Set<Delivery>();
  /** The jobs that must not start again if the server redelivers them, by key. */
  readonly #owners = new Map<string, Delivery>();
  /** The jobs whose acknowledgements are being retried, each with its last error. */
  readonly #failing = new Map<Delivery, unknown>();
  #hasReportedFailure = false;
  #keepAliveTimer: NodeJS.Timeout | undefined;
  #keepAliveInterval = 0;
  #nextBurst: Promise<void> | undefined;
  #onIdle: (() => void) | undefined;
  #isAbandoned = false;

  constructor(store: Store, worker: Worker) {
    this.#store = store;
    this.#worker = worker;
    this.#writer = new AckWriter(store);
    this.#streamCheck = new StreamCheck(store);
    // A restarted server counts `ackWait` from when a job was stored, and would soon redeliver it.
    this.#stopListening = onStatus(store.nc, (type) => type === 'reconnect' && this.#keepAlive());
  }

  /**
   * Whether an acknowledgement has been rejected, and is being retried. Silence does not count: since
   * 2.10.26, a server that has forgotten a delivery confirms nothing until it has delivered the job again.
   */
  get isRejected(): boolean {
    return this.#failing.size > 0 && ![...this.#failing.values()].every(isTimeout);
  }

  /** Keeps a delivered job with this worker from now on. Returns whether the worker should run it. */
  hold(delivery: Delivery): boolean {
    // After an outage, the server may deliver again what is still running here.
    if (this.#owners.has(delivery.key)) return false;
    if (this.#isAbandoned) {
      this.#publish(delivery, REQUEUE);
      return false;
    }
    this.#keepAliveEvery(delivery.settings.ackWait / 3);
    this.#owners.set(delivery.key, delivery);
    this.#held.add(delivery);
    return true;
  }

  /** Whether a job is still this worker's to acknowledge. */
  holds(delivery: Delivery): boolean {
    return this.#held.has(delivery);
  }

  /**
   * Acknowledges a job, and keeps trying until that is confirmed. It resolves
   * sooner, once the first try is on its way, so that the job's slot is free in the meantime.
   */
  send(delivery: Delivery, acknowledgement: string): Promise<void> {
    delivery.acknowledgement = acknowledgement;
    return new Promise((onSent) => void this.#confirm(delivery, acknowledgement, onSent));
  }

  /** Has a job delivered again after `delay` milliseconds. Resolves when its slot is free. */
  async sendLater(delivery: Delivery, delay: number): Promise<void> {
    if (delay <= 0) return this.send(delivery, NAK);
    const dueAt = performance.now() + delay;
    delivery.acknowledgement = nak(delay);
    this.#nextBurst ??= sleep(BURST_INTERVAL - (Date.now() % BURST_INTERVAL)).then(() => {
      this.#nextBurst = undefined;
    });
    void this.#nextBurst.then(() => this.send(delivery, nak(Math.ceil(dueAt - performance.now()))));
  }

  /** Sends the acknowledgements of this tick now, so that they share a packet with what follows. */
  flush(): void {
    this.#writer.flush();
  }

  /** Resolves once no job is held. */
  async idle(): Promise<void> {
    if (this.#held.size === 0) return;
    await new Promise<void>((resolve) => {
      this.#onIdle = resolve;
    });
  }

  /** Aborts and requeues every unfinished job, without waiting. */
  abandon(reason: Error): Execution[] {
    const executions = [...this.#held].map(({ execution }) => execution);
    this.#isAbandoned = true;
    for (const delivery of this.#held) {
      delivery.execution.interrupt(reason);
      this.#publish(delivery, delivery.acknowledgement ?? REQUEUE);
      this.#release(delivery);
    }
    return executions;
  }

  /** Stops keeping jobs with this worker. */
  close(): void {
    this.#stopListening();
    clearInterval(this.#keepAliveTimer);
  }

  async #confirm(delivery: Delivery, acknowledgement: string, onSent: () => void): Promise<void> {
    const { nc, timeout } = this.#store;
    const startedAt = performance.now();
    while (this.#held.has(delivery)) {
      try {
        if (isReconnecting(nc)) throw timeoutError('The connection is reconnecting');
        const check = this.#streamCheck.isDeleted(delivery);
        if (check && (await check)) {
          this.report(delivery, 'was not acknowledged, because its stream was deleted');
        } else if (this.#held.has(delivery)) {
          // The next delivery may arrive before the confirmation does.
          if (acknowledgement.startsWith(NAK)) this.#forgetKey(delivery);
          const confirmed = this.#writer.write(delivery.ackSubject, acknowledgement);
          onSent();
          await confirmed;
        }
        break;
      } catch (cause) {
        if (!this.#held.has(delivery)) break;
        // A draining connection can send, but cannot receive a confirmation.
        if (nc.isDraining() && this.#publish(delivery, acknowledgement)) break;
        const isTransient = this.#store.isTransient(cause);
        const isSerious = !isTransient || performance.now() - startedAt > timeout;
        if (isSerious && (isClosing(nc) || this.#worker.stopping.aborted)) {
          this.report(delivery, 'was not acknowledged, and may run again', cause);
          break;
        }
        this.#failing.set(delivery, cause);
        if (isSerious && !this.#hasReportedFailure) {
          this.#hasReportedFailure = true;
          const effect = isTimeout(cause) ? 'keeps trying' : 'takes no more';
          this.report(delivery, `cannot be acknowledged, so the worker ${effect}`, cause);
        }
        await sleep(isTransient ? RETRY_PAUSE : REJECTED_PAUSE);
      }
    }
    onSent();
    this.#release(delivery);
  }

  #forgetKey(delivery: Delivery): void {
    if (this.#owners.get(delivery.key) === delivery) this.#owners.delete(delivery.key);
  }

  #release(delivery: Delivery): void {
    this.#forgetKey(delivery);
    this.#held.delete(delivery);
    this.#failing.delete(delivery);
    if (this.#failing.size === 0) this.#hasReportedFailure = false;
    if (this.#held.size === 0) this.#onIdle?.();
  }

  /** Tells the server that the undecided jobs are still here, which restarts their `ackWait`. */
  #keepAlive(): void {
    for (const delivery of this.#held) {
      // After a -NAK, this would replace the job's delay.
      if (!delivery.acknowledgement) this.#publish(delivery, IN_PROGRESS);
    }
  }

  #keepAliveEvery(interval: number): void {
    if (interval === this.#keepAliveInterval) return;
    this.#keepAlive();
    clearInterval(this.#keepAliveTimer);
    this.#keepAliveTimer = setInterval(
      () => this.#keepAlive(),
      Math.min(interval, 2 ** 31 - 1),
    ).unref();
    this.#keepAliveInterval = interval;
  }

  /** Sends without a confirmation. Returns false if the connection can no longer send. */
  #publish({ ackSubject }: Delivery, acknowledgement: string): boolean {
    try {
      this.#store.nc.publish(ackSubject, acknowledgement);
      return true;
    } catch {
      return false;
    }
  }

  /** Reports what has gone wrong with a job. */
  report({ sequence }: Delivery, text: string, cause?: unknown): void {
    const because = cause ? `: ${(cause as Error).message}` : '';
    const { stream } = this.#store.names.jobs;
    this.#worker.report(new Error(`Job ${sequence} of ${stream} ${text}${because}`, { cause }));
  }
}
