import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { Lease, Outcome, Receipt, Store } from '../store.js';
import { Execution } from './execution.js';
import { announce, PAUSE, type Worker } from './worker.js';

/** For how many milliseconds a stopping worker tries to record outcomes. */
const PATIENCE = 20_000;

const REQUEUE: Outcome = { kind: 'retry', delay: 0 };
const LOST = 'went to another worker, because this one was unresponsive or cut off for too long';

interface Result<Held> {
  lease: Held;
  outcome: Outcome;
  freeSlot(): void;
}

/** Keeps a worker's jobs from when they are taken until the store has recorded their outcomes. */
export class Leases<Held extends Lease> {
  readonly #store: Store<Held>;
  readonly #worker: Worker;
  readonly #wake: (delay: number) => void;
  /** The jobs that have no outcome yet. */
  readonly #running = new Map<Held, Execution>();
  readonly #results: Result<Held>[] = [];
  readonly #heartbeats: NodeJS.Timeout | undefined;
  #recording: Promise<void> | undefined;
  #isRenewing = false;
  #isAbandoned = false;

  /** `wake` is told when a failed job is due again. */
  constructor(store: Store<Held>, worker: Worker, wake: (delay: number) => void) {
    this.#store = store;
    this.#worker = worker;
    this.#wake = wake;
    const { heartbeat } = store;
    this.#heartbeats = heartbeat && setInterval(() => this.#renew(), heartbeat.interval).unref();
  }

  /** Whether every job that was taken has had its outcome recorded. */
  get isIdle(): boolean {
    return this.#running.size === 0 && !this.#recording;
  }

  /** Keeps a job with this worker. Returns its execution, unless the job must not run. */
  hold(lease: Held): Execution | undefined {
    this.#running.set(lease, new Execution());
    if (this.#isAbandoned) void this.settle(lease, REQUEUE);
    return this.#running.get(lease);
  }

  /** Records an outcome with the next batch, unless the job is lost. Resolves when its slot is free. */
  settle(lease: Held, outcome: Outcome): Promise<void> {
    return new Promise((freeSlot) => {
      if (!this.#running.delete(lease)) return freeSlot();
      this.#results.push({ lease, outcome, freeSlot });
      this.#recording ??= this.#recordAll();
    });
  }

  /** Resolves once the outcomes so far have been recorded. */
  async flush(): Promise<void> {
    await this.#recording;
  }

  /** Aborts and requeues every running job, without waiting. */
  abandon(reason: Error): Execution[] {
    this.#isAbandoned = true;
    return [...this.#running].map(([lease, execution]) => {
      execution.interrupt(reason);
      void this.settle(lease, REQUEUE);
      return execution;
    });
  }

  /** Stops the heartbeats. */
  close(): void {
    clearInterval(this.#heartbeats);
  }

  async #recordAll(): Promise<void> {
    // The jobs that end in one turn of the event loop share a batch.
    for (await nextTurn(); this.#results.length > 0; await nextTurn()) {
      const batch = this.#results.splice(0);
      // The next jobs are taken meanwhile. A job that may have had a turn keeps it to the end.
      for (const { lease, freeSlot } of batch) if (lease.attempt === 1) freeSlot();
      const receipts = await this.#record(batch);
      for (const [index, { lease, outcome, freeSlot }] of batch.entries()) {
        const receipt = receipts[index];
        if (outcome.kind === 'retry') this.#wake(outcome.delay);
        if (outcome.kind === 'dead' && typeof receipt === 'object') {
          announce(this.#worker, { ...receipt, ...outcome.failure, data: lease.data });
        }
        freeSlot();
      }
    }
    this.#recording = undefined;
  }

  async #record(batch: Result<Held>[]): Promise<Receipt[]> {
    const startedAt = performance.now();
    for (let failures = 0; ; await sleep(PAUSE)) {
      try {
        const receipts = await this.#store.settle(batch);
        // After a failure, it may be this worker's own earlier try that has settled the job.
        if (failures === 0 && receipts.includes(false)) this.#report(`ended a job that ${LOST}`);
        return receipts;
      } catch (cause) {
        const isLate = this.#worker.stopping.aborted && performance.now() - startedAt > PATIENCE;
        if (isLate || this.#isAbandoned) {
          this.#report(
            `could not record the outcomes of jobs, which may run again: ${cause}`,
            cause,
          );
          return [];
        }
        if (++failures === 2)
          this.#report(`cannot record outcomes, and keeps trying: ${cause}`, cause);
      }
    }
  }

  async #renew(): Promise<void> {
    if (this.#isRenewing || this.#running.size === 0) return;
    this.#isRenewing = true;
    try {
      for (const lease of (await this.#store.heartbeat?.renew([...this.#running.keys()])) ?? []) {
        const execution = this.#running.get(lease);
        if (!execution) continue;
        const reason = new DOMException(
          `${execution.describe?.() ?? 'A job'} ${LOST}`,
          'AbortError',
        );
        this.#running.delete(lease);
        execution.interrupt(reason);
        this.#worker.report(reason);
      }
    } catch (cause) {
      this.#report(`could not send a heartbeat: ${cause}`, cause);
    }
    this.#isRenewing = false;
  }

  #report(text: string, cause?: unknown): void {
    this.#worker.report(new Error(`The worker of "${this.#worker.name}" ${text}`, { cause }));
  }
}
