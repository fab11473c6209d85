import { RouteError } from 'one-track';
import { BOOLEAN, checkOptions, warnOnce } from 'one-track/internal';
import { integer, NAME, QUEUE_RULES } from './options.js';
import { createQueue } from './queue.js';
import type { Lease, Store, StoredLetter } from './store.js';
import type { DrainableQueue, QueueOptions, WorkOptions } from './types.js';
import { WORK_RULES } from './worker/worker.js';

/** The options of `memoryQueue`. */
export interface MemoryQueueOptions extends QueueOptions {
  /** The name in messages and traces. Default: `'jobs'`. */
  name?: string | undefined;
  /** How many jobs and dead letters it holds. Past that, `enqueue` rejects with 507. Default: 100,000. */
  maxJobs?: number | undefined;
}

const RULES = { name: { is: NAME.is, accepts: NAME.accepts }, maxJobs: integer(1), ...QUEUE_RULES };
const MAX_BYTES = 256 * 1024 * 1024;
const DUPLICATE_WINDOW = 120_000;

/**
 * A queue for development and tests. Its jobs are serialised as on the other queues, and are lost
 * when the process ends. With `skipWaits`, its `drain` counts delays and back-offs as over.
 *
 * @example
 * ```js
 * import RouteManager from 'one-track';
 * import { memoryQueue } from 'one-track-jobs';
 *
 * const router = new RouteManager().POST('/welcome', (params, headers, { to }) => console.log(to));
 * const queue = memoryQueue();
 *
 * await queue.enqueue('POST', '/welcome', {}, { to: 'ada' }, { delay: 60_000 });
 * await queue.drain(router, { skipWaits: true }); // => { done: 1, failed: 0 }
 * ```
 */
export function memoryQueue(
  options: MemoryQueueOptions = {},
): DrainableQueue<WorkOptions & { skipWaits?: boolean | undefined }> {
  checkOptions('memoryQueue()', options, RULES);
  if (process.env.NODE_ENV === 'production') {
    warnOnce(
      'memoryQueue() loses its jobs when the process ends. In production, use postgresQueue() or natsQueue()',
    );
  }
  const store = memoryStore(options.name ?? 'jobs', options.maxJobs ?? 100_000);
  const queue = createQueue(store, options);
  return {
    ...queue,
    async drain(router, given = {}) {
      checkOptions('drain()', given, { ...WORK_RULES, skipWaits: BOOLEAN });
      const { skipWaits = false, ...others } = given;
      store.skipsWaits = skipWaits;
      return queue.drain(router, others).finally(() => {
        store.skipsWaits = false;
      });
    },
  };
}

function memoryStore(name: string, maxJobs: number): Store & { skipsWaits?: boolean } {
  /** In the order in which they are due. */
  const waiting: (Lease & { dueAt: number })[] = [];
  const letters = new Map<number, StoredLetter>();
  /** When each id was given, oldest first. */
  const ids = new Map<string, number>();
  const watchers = new Set<(delay: number) => void>();
  let active = 0;
  let bytes = 0;
  let lastSequence = 0;

  /** A binary search. */
  function countDueBy(time: number): number {
    let low = 0;
    for (let high = waiting.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if ((waiting[middle]?.dueAt as number) <= time) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  function wakeForNext(): void {
    if (waiting[0]) for (const wake of watchers) wake(waiting[0].dueAt - Date.now());
  }

  function insert({ data, attempt }: Lease, delay: number): void {
    const dueAt = Date.now() + delay;
    waiting.splice(countDueBy(dueAt), 0, { data, attempt, dueAt });
    wakeForNext();
  }

  return {
    system: 'memory',
    name,
    // As on NATS with its default settings, so that a job which passes in a test fits every queue.
    sizeLimit: 1024 * 1024 - 4096,
    pollInterval: 60_000,
    async add({ id, hasOwnId, data, delay }) {
      for (const [known, time] of ids) {
        if (Date.now() - time < DUPLICATE_WINDOW) break;
        ids.delete(known);
      }
      if (ids.has(id)) return false;
      if (waiting.length + active + letters.size >= maxJobs || bytes + data.length > MAX_BYTES) {
        const limit = `${maxJobs} jobs and dead letters (the option maxJobs), or 256 MiB`;
        throw new RouteError(507, `The queue "${name}" is full: it holds ${limit}`);
      }
      if (hasOwnId) ids.set(id, Date.now());
      bytes += data.length;
      insert({ data, attempt: 0 }, delay);
      return true;
    },
    async watch(wake) {
      watchers.add(wake);
      return () => watchers.delete(wake);
    },
    async take(count) {
      const due = countDueBy(this.skipsWaits ? Infinity : Date.now());
      const taken = waiting.splice(0, Math.min(count, due));
      active += taken.length;
      wakeForNext();
      return taken.map(({ data, attempt }) => ({ data, attempt: attempt + 1 }));
    },
    async settle(results) {
      active -= results.length;
      return results.map(({ lease, outcome }) => {
        if (outcome.kind === 'done') bytes -= lease.data.length;
        if (outcome.kind === 'retry') insert(lease, outcome.delay);
        if (outcome.kind !== 'dead') return true;
        const key = { sequence: ++lastSequence, failedAt: new Date().toISOString() };
        letters.set(key.sequence, { ...key, ...outcome.failure, data: lease.data });
        return key;
      });
    },
    stats: async () => ({ waiting: waiting.length, active, dead: letters.size }),
    letters: async (after, limit) =>
      [...letters.values()].filter(({ sequence }) => sequence > after).slice(0, limit),
    async removeLetter({ sequence, failedAt }, isRetried) {
      const letter = letters.get(sequence);
      if (letter?.failedAt !== failedAt) return false;
      if (isRetried) insert({ data: letter.data, attempt: 0 }, 0);
      else bytes -= letter.data.length;
      return letters.delete(sequence);
    },
  };
}
