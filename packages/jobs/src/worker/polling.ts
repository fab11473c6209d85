import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { Lease, Outcome, Receipt, Store } from '../store.js';
import type { Queue } from '../types.js';
import { createAlarm } from './alarm.js';
import { Execution } from './execution.js';
import { announce, type Delivery, type Feed, PAUSE, type Worker } from './feed.js';
import { toService } from './service.js';
import { Turns } from './turns.js';

/** For how many milliseconds a stopping worker tries to record outcomes. */
const PATIENCE = 20_000;

const LOST = 'went to another worker, because this one was unresponsive or cut off for too long';

/**
 * The feed of a store that has to be asked for jobs. Without `enqueue`, its worker drains the queue:
 * it keeps no schedules, and ends once no job is due.
 */
export async function poll(
  store: Store,
  worker: Worker,
  enqueue?: Queue['enqueue'],
): Promise<Feed> {
  const { name, system, heartbeat } = store;
  const { held, stopping } = worker;
  const isDraining = !enqueue;
  const alarm = createAlarm(store.pollInterval, stopping);
  const unwatch = await store.watch(alarm.ring, worker.report);
  const heartbeats = heartbeat && setInterval(renew, heartbeat.interval).unref();
  const results: { lease: Lease; outcome: Outcome; freeSlot(): void }[] = [];
  let recording: Promise<void> | undefined;
  let isRenewing = false;

  const report = (text: string, cause?: unknown): unknown =>
    worker.report(new Error(`The worker of "${name}" ${text}`, { cause }));

  async function pull(): Promise<void> {
    const { free } = worker;
    const wasIdle = held.size === 0 && !recording;
    const taken = await store.take(free);
    for (const lease of taken) worker.take({ execution: new Execution(), ...lease });
    // Only a look that began with nothing under way proves that no job has queued another.
    if (isDraining && wasIdle && taken.length === 0) worker.stopIntake();
    else if (taken.length < free) await alarm.wait();
  }

  function settle(lease: Delivery, outcome: Outcome): Promise<void> {
    return new Promise((freeSlot) => {
      if (!held.has(lease)) return freeSlot();
      worker.release(lease);
      results.push({ lease, outcome, freeSlot });
      recording ??= recordAll();
    });
  }

  async function recordAll(): Promise<void> {
    // The jobs that end in one turn of the event loop share a batch.
    for (await nextTurn(); results.length > 0; await nextTurn()) {
      const batch = results.splice(0);
      // The next jobs are taken meanwhile. A job that may have had a turn keeps it to the end.
      for (const { lease, freeSlot } of batch) if (lease.attempt === 1) freeSlot();
      const receipts = await record(batch);
      for (const [index, { lease, outcome, freeSlot }] of batch.entries()) {
        const receipt = receipts[index];
        if (outcome.kind === 'retry') alarm.ring(outcome.delay);
        if (outcome.kind === 'dead' && typeof receipt === 'object') {
          announce(worker, { ...receipt, ...outcome.failure, data: lease.data });
        }
        freeSlot();
      }
    }
    recording = undefined;
    if (isDraining && held.size === 0) alarm.ring();
  }

  async function record(batch: typeof results): Promise<Receipt[]> {
    const startedAt = performance.now();
    for (let failures = 0; ; await sleep(PAUSE)) {
      try {
        const receipts = await store.settle(batch);
        // After a failure, it may be this worker's own earlier try that has settled the job.
        if (failures === 0 && receipts.includes(false)) report(`ended a job that ${LOST}`);
        return receipts;
      } catch (cause) {
        if (worker.isAbandoned || (stopping.aborted && performance.now() - startedAt > PATIENCE)) {
          report(`could not record the outcomes of jobs, which may run again: ${cause}`, cause);
          return [];
        }
        if (++failures === 2) report(`cannot record outcomes, and keeps trying: ${cause}`, cause);
      }
    }
  }

  async function renew(): Promise<void> {
    if (isRenewing || held.size === 0) return;
    isRenewing = true;
    try {
      const leases = [...held];
      const lost = new Set(await heartbeat?.renew(leases));
      for (const lease of leases.filter((lease) => lost.has(lease) && held.has(lease))) {
        const job = lease.execution.describe?.() ?? 'A job';
        const reason = new DOMException(`${job} ${LOST}`, 'AbortError');
        worker.release(lease);
        lease.execution.interrupt(reason);
        worker.report(reason);
      }
    } catch (cause) {
      report(`could not send a heartbeat: ${cause}`, cause);
    }
    isRenewing = false;
  }

  function close(): void {
    clearInterval(heartbeats);
    unwatch();
  }

  return {
    fields: { transport: 'job', queue: { system, destination: name } },
    enqueue,
    turns: heartbeat && new Turns(),
    pull,
    settle,
    requeue: (lease) => void settle(lease, { kind: 'retry', delay: 0 }),
    toService: (intake) =>
      toService(worker, { kind: 'worker', intake, flush: async () => recording, close }),
  };
}
