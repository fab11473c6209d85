import type { Output } from '../output.js';

const FIRST_SHOWN_MS = 1000;
const REDRAWN_MS = 200;
const CLEAR_LINE = '\x1b[K';

/** Counts a batch's requests, and keeps the count on the last line of a terminal once it runs long. */
export class Progress {
  failed = 0;
  #done = 0;
  #state: 'waiting' | 'shown' | 'cleared' = 'waiting';
  // Not a timer, which would not fire while routes keep the thread busy.
  #dueAt: number;

  constructor(
    readonly output: Output,
    isWanted: boolean,
  ) {
    this.#dueAt = isWanted && output.isCapable ? performance.now() + FIRST_SHOWN_MS : Infinity;
  }

  /** Counts one request. */
  add(status: number): void {
    this.#done++;
    if (status >= 400) this.failed++;
    if (this.#state !== 'cleared' && performance.now() < this.#dueAt) return;
    // With the cursor back at the start, whatever a route logs writes over the count.
    this.#draw('\r');
    this.#state = 'shown';
    this.#dueAt = performance.now() + REDRAWN_MS;
  }

  /** Makes room for something else to be printed. */
  clear(): void {
    if (this.#state !== 'shown') return;
    this.output.write(CLEAR_LINE);
    this.#state = 'cleared';
  }

  /** Leaves the last count standing, if any was shown. */
  stop(): void {
    if (this.#state !== 'waiting') this.#draw('\n');
  }

  #draw(ending: string): void {
    const [done, failed] = [this.#done, this.failed].map((count) => count.toLocaleString('en-US'));
    const text = this.output.paint('dim', `${done} done, ${failed} failed`);
    this.output.write(CLEAR_LINE + text + ending);
  }
}
