/** Runs a limited number of items at a time, and queues the others. */
export class Slots<Item> {
  readonly size: number;
  readonly #start: (item: Item) => Promise<void>;
  readonly running: Set<Item> = new Set();
  waiting: Item[] = [];
  /** How many items have been started in all. */
  started = 0;
  readonly #watchers: (() => void)[] = [];

  /** `start` runs an item, and must not reject. */
  constructor(size: number, start: (item: Item) => Promise<void>) {
    this.size = size;
    this.#start = start;
  }

  /** How many more items could start now. */
  get free(): number {
    return this.size - this.running.size;
  }

  add(item: Item): void {
    if (this.free === 0) {
      this.waiting.push(item);
      return;
    }
    this.started++;
    this.running.add(item);
    this.#start(item).then(() => this.#release(item));
  }

  /** Takes the matching items out of the queue, and returns them. */
  removeWaiting(matches: (item: Item) => boolean): Item[] {
    const all = this.waiting;
    this.waiting = all.filter((item) => !matches(item));
    return all.filter(matches);
  }

  /** Resolves once a slot is free. */
  async vacancy(): Promise<void> {
    while (this.free === 0) await this.#released();
  }

  /** Resolves once nothing runs or waits. */
  async idle(): Promise<void> {
    while (this.running.size > 0) await this.#released();
  }

  #released(): Promise<void> {
    return new Promise((resolve) => this.#watchers.push(resolve));
  }

  #release(item: Item): void {
    this.running.delete(item);
    const next = this.waiting.shift();
    if (next) this.add(next);
    else if (this.#watchers.length > 0) for (const wake of this.#watchers.splice(0)) wake();
  }
}

const LOOKS_PER_PERIOD = 4;

/**
 * Emits a warning each time that the same handlers have held every slot for `period` milliseconds.
 * Returns the function that ends the watch.
 */
export function warnOfStalls<Item>(slots: Slots<Item>, owner: string, period = 60_000): () => void {
  let lastStarted = 0;
  let stalledLooks = 0;
  const look = (): void => {
    stalledLooks = slots.free === 0 && slots.started === lastStarted ? stalledLooks + 1 : 0;
    lastStarted = slots.started;
    if (stalledLooks !== LOOKS_PER_PERIOD) return;
    process.emitWarning(
      `Every slot of ${owner} (concurrency: ${slots.size}) has been held for ${period} ms, so ` +
        'nothing new can start. If a handler can hang, set the option timeout',
      'OneTrackWarning',
    );
  };
  const timer = setInterval(look, Math.min(period / LOOKS_PER_PERIOD, 2 ** 31 - 1)).unref();
  return () => clearInterval(timer);
}
