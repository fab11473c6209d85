import type { AnyRouteManager } from 'one-track';
import { checkOptions } from 'one-track/internal';
import type { Lease, Outcome, Store } from '../store.js';
import type { Queue, Service, WorkOptions } from '../types.js';
import { Alarm } from './alarm.js';
import { type Delivery, runDelivery } from './delivery.js';
import { Leases } from './leases.js';
import { toService, type Workers } from './service.js';
import { Slots, warnOfStalls } from './slots.js';
import { startSchedules } from './ticks.js';
import { createWorker, keepPulling, WORK_RULES } from './worker.js';

/** What a worker is for: to stay and keep the schedules, or to end once no job is due. */
interface Mode {
  enqueue?: Queue['enqueue'];
  drain?: { onOutcome(outcome: Outcome, job: unknown): void; onFailure(error: unknown): void };
}

/** Runs a store's jobs until it is stopped. */
export async function workStore<Held extends Lease>(
  store: Store<Held>,
  router: AnyRouteManager,
  options: WorkOptions,
  { enqueue, drain }: Mode,
): Promise<Service> {
  checkOptions(drain ? 'drain()' : 'work()', options, WORK_RULES);
  const { name, system } = store;
  const worker = createWorker(name, router, options, { queue: { system, destination: name } });
  const { attempts, report, stopping, stopIntake } = worker;
  if (!store.heartbeat) worker.turns = undefined;
  const alarm = new Alarm(store.pollInterval);
  const unwatch = await store.watch(alarm.ring, report);
  stopping.addEventListener('abort', () => alarm.close());
  const leases = new Leases(store, worker, alarm.ring);
  const slots = new Slots<Delivery>(worker.concurrency, (job) => runDelivery(worker, job));
  const idle = (): Promise<void> => slots.idle().then(() => leases.flush());

  function start(lease: Held): void {
    const execution = leases.hold(lease);
    function settle(outcome: Outcome, id?: string): Promise<void> {
      drain?.onOutcome(outcome, id ?? String(lease.data));
      return leases.settle(lease, outcome);
    }
    const { data, attempt } = lease;
    if (execution) slots.add({ data, attempt, attempts, execution, settle });
  }

  async function pull(): Promise<void> {
    const { free } = slots;
    const wasIdle = leases.isIdle;
    const taken = await store.take(free);
    for (const lease of taken) start(lease);
    if (taken.length === free) return;
    // Only a look that began with nothing under way proves that no job has queued another.
    if (drain && wasIdle && taken.length === 0) return stopIntake();
    if (drain) void idle().then(() => alarm.ring());
    await alarm.wait();
  }

  async function run(): Promise<void> {
    const ticking = enqueue && startSchedules(worker, enqueue);
    const intake = { pull, isOver: () => stopping.aborted, isFatal: () => drain !== undefined };
    await keepPulling(worker, slots, intake).catch(drain?.onFailure).finally(stopIntake);
    await ticking;
    await idle();
    await unwatch();
  }

  const cleanups = [() => leases.close()];
  if (!worker.timeout) cleanups.push(warnOfStalls(slots, `the worker "${name}"`));
  return toService({
    name,
    finished: run(),
    stopIntake,
    abandon: (reason) => leases.abandon(reason),
    flush: () => leases.flush(),
    cleanups,
    report,
  });
}

/** Runs a store's jobs until none is due. */
export async function drainStore<Held extends Lease>(
  store: Store<Held>,
  router: AnyRouteManager,
  options: WorkOptions,
  workers: Workers,
): Promise<{ done: number; failed: number }> {
  const failed = new Set<unknown>();
  const errors: unknown[] = [];
  let done = 0;
  function onOutcome({ kind }: Outcome, job: unknown): void {
    if (kind !== 'done') return void failed.add(job);
    failed.delete(job);
    done++;
  }
  const drain = { onOutcome, onFailure: (error: unknown) => void errors.push(error) };
  await (await workers.add(workStore(store, router, options, { drain }))).closed;
  if (errors.length > 0) throw errors[0];
  return { done, failed: failed.size };
}
