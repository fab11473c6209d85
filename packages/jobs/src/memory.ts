import { RouteError } from 'one-track';
import { BOOLEAN, checkOptions, warnOnce } from 'one-track/internal';
import { integer, NAME, QUEUE_RULES } from './options.js';
import { createQueue } from './queue.js';
import type { Lease, NewJob, Outcome, Receipt, Store, StoredLetter } from './store.js';
import type { DrainableQueue, JobStats, LetterKey, QueueOptions, WorkOptions } from './types.js';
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
  const store = new MemoryStore(options.name ?? 'jobs', options.maxJobs ?? 100_000);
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

class MemoryStore implements Store {
  readonly system = 'memory';
  readonly name: string;
  /** As on NATS with its default settings, so that a job which passes in a test fits every queue. */
  readonly sizeLimit = 1024 * 1024 - 4096;
  readonly pollInterval = 60_000;
  skipsWaits = false;
  readonly #maxJobs: number;
  /** In the order in which they are due. */
  readonly #waiting: (Lease & { dueAt: number })[] = [];
  readonly #letters = new Map<number, StoredLetter>();
  /** When each id was given, oldest first. */
  readonly #ids = new Map<string, number>();
  readonly #watchers = new Set<(delay: number) => void>();
  #active = 0;
  #bytes = 0;
  #sequence = 0;

  constructor(name: string, maxJobs: number) {
    this.name = name;
    this.#maxJobs = maxJobs;
  }

  async add({ id, hasOwnId, data, delay }: NewJob): Promise<boolean> {
    for (const [known, time] of this.#ids) {
      if (Date.now() - time < DUPLICATE_WINDOW) break;
      this.#ids.delete(known);
    }
    if (this.#ids.has(id)) return false;
    const count = this.#waiting.length + this.#active + this.#letters.size;
    if (count >= this.#maxJobs || this.#bytes + data.length > MAX_BYTES) {
      const limit = `${this.#maxJobs} jobs and dead letters (the option maxJobs), or 256 MiB`;
      throw new RouteError(507, `The queue "${this.name}" is full: it holds ${limit}`);
    }
    if (hasOwnId) this.#ids.set(id, Date.now());
    this.#bytes += data.length;
    this.#insert({ data, attempt: 0 }, delay);
    return true;
  }

  async watch(wake: (delay: number) => void): Promise<() => unknown> {
    this.#watchers.add(wake);
    return () => this.#watchers.delete(wake);
  }

  async take(count: number): Promise<Lease[]> {
    const due = this.#countDueBy(this.skipsWaits ? Infinity : Date.now());
    const taken = this.#waiting.splice(0, Math.min(count, due));
    this.#active += taken.length;
    this.#wakeForNext();
    return taken.map(({ data, attempt }) => ({ data, attempt: attempt + 1 }));
  }

  async settle(results: { lease: Lease; outcome: Outcome }[]): Promise<Receipt[]> {
    this.#active -= results.length;
    return results.map(({ lease, outcome }) => {
      if (outcome.kind === 'done') this.#bytes -= lease.data.length;
      if (outcome.kind === 'retry') this.#insert(lease, outcome.delay);
      if (outcome.kind !== 'dead') return true;
      const key = { sequence: ++this.#sequence, failedAt: new Date().toISOString() };
      this.#letters.set(key.sequence, { ...key, ...outcome.failure, data: lease.data });
      return key;
    });
  }

  async stats(): Promise<JobStats> {
    return { waiting: this.#waiting.length, active: this.#active, dead: this.#letters.size };
  }

  async letters(after: number, limit: number): Promise<StoredLetter[]> {
    return [...this.#letters.values()].filter(({ sequence }) => sequence > after).slice(0, limit);
  }

  async revive(key: LetterKey): Promise<boolean> {
    const data = this.#removeLetter(key);
    if (data) this.#insert({ data, attempt: 0 }, 0);
    return data !== undefined;
  }

  async discard(key: LetterKey): Promise<boolean> {
    const data = this.#removeLetter(key);
    this.#bytes -= data?.length ?? 0;
    return data !== undefined;
  }

  #removeLetter({ sequence, failedAt }: LetterKey): Uint8Array | undefined {
    const letter = this.#letters.get(sequence);
    return letter?.failedAt === failedAt && this.#letters.delete(sequence)
      ? letter.data
      : undefined;
  }

  #insert({ data, attempt }: Lease, delay: number): void {
    const dueAt = Date.now() + delay;
    this.#waiting.splice(this.#countDueBy(dueAt), 0, { data, attempt, dueAt });
    this.#wakeForNext();
  }

  #wakeForNext(): void {
    const [next] = this.#waiting;
    if (next) for (const wake of this.#watchers) wake(next.dueAt - Date.now());
  }

  /** A binary search. */
  #countDueBy(time: number): number {
    let low = 0;
    for (let high = this.#waiting.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if ((this.#waiting[middle]?.dueAt as number) <= time) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
