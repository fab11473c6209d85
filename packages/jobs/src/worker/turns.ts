import { setTimeout as sleep } from 'node:timers/promises';
import { endsWithin } from 'one-track/internal';

/** Jobs that arrive within this many milliseconds came together. */
const TOGETHER = 10;
/** The last of them starts no later than this, however slow the others are. */
const LONGEST_WAIT = 2000;

/**
 * The jobs of a dead worker all come back at once, so one that crashes its worker would take the same
 * other jobs down on every attempt. Here jobs that come together start one after another, in an
 * order that is reversed on each attempt: within two attempts, each has run before the one that crashes.
 */
export class Turns {
  readonly #waiting: { id: string; direction: number; start(endTurn: () => void): void }[] = [];

  /** Resolves when it is this job's turn, with the function that ends the turn. */
  wait(id: string, attempt: number): Promise<() => void> {
    return new Promise((start) => {
      const direction = attempt % 2 === 0 ? 1 : -1;
      if (this.#waiting.push({ id, direction, start }) === 1) void this.#startAll();
    });
  }

  async #startAll(): Promise<void> {
    await sleep(TOGETHER);
    const group = this.#waiting
      .splice(0)
      .sort((a, b) => a.direction - b.direction || (a.id < b.id ? -a.direction : a.direction));
    for (const { start } of group) {
      const turn = new Promise<void>((endTurn) => start(endTurn));
      await endsWithin(LONGEST_WAIT / group.length, turn);
    }
  }
}
