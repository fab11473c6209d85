/** Runs a limited number of tasks at a time, and the others in turn. Tasks must not reject. */
export class Slots {
  readonly #size: number;
  readonly #queue: (() => Promise<void>)[] = [];
  #running = 0;
  readonly #watchers: (() => void)[] = [];

  constructor(size: number) {
    this.#size = size;
  }

  /** How many tasks run or wait. */
  get load(): number {
    return this.#running + this.#queue.length;
  }

  /** How many more could start now. */
  get free(): number {
    return this.#size - this.#running;
  }

  run(task: () => Promise<void>): void {
    if (this.free === 0) {
      this.#queue.push(task);
      return;
    }
    this.#running++;
    task().then(this.#release);
  }

  /** Resolves once a slot is free. */
  async vacancy(): Promise<void> {
    while (this.free === 0) await this.#released();
  }

  /** Resolves once nothing runs or waits. */
  async idle(): Promise<void> {
    while (this.#running > 0) await this.#released();
  }

  #released(): Promise<void> {
    return new Promise((resolve) => this.#watchers.push(resolve));
  }

  readonly #release = (): void => {
    this.#running--;
    const next = this.#queue.shift();
    if (next) this.run(next);
    else if (this.#watchers.length > 0) for (const wake of this.#watchers.splice(0)) wake();
  };
}
