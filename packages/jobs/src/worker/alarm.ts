/** Lets an idle worker sleep until its store may have a job. */
export class Alarm {
  readonly #longest: number;
  #hasRung = false;
  #onRing: (() => void) | undefined;
  #timer: NodeJS.Timeout | undefined;
  #dueAt = Infinity;

  /** No wait is longer than `longest` milliseconds. */
  constructor(longest: number) {
    this.#longest = longest;
  }

  /** Rings now, or after `delay` milliseconds unless it is set for an earlier time. */
  readonly ring = (delay = 0): void => {
    const wait = Math.min(delay, this.#longest);
    if (wait <= 0) {
      this.#hasRung = true;
      this.#onRing?.();
    } else if (performance.now() + wait < this.#dueAt) {
      clearTimeout(this.#timer);
      this.#dueAt = performance.now() + wait;
      this.#timer = setTimeout(() => {
        this.#dueAt = Infinity;
        this.ring();
      }, wait);
    }
  };

  /** Resolves once it has rung since the last wait ended. */
  async wait(): Promise<void> {
    this.ring(this.#longest);
    if (!this.#hasRung) {
      await new Promise<void>((resolve) => {
        this.#onRing = resolve;
      });
    }
    this.#hasRung = false;
  }

  /** Rings one last time, and sets no more timers. */
  close(): void {
    clearTimeout(this.#timer);
    this.#dueAt = -Infinity;
    this.ring();
  }
}
