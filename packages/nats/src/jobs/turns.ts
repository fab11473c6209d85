import { setTimeout as sleep } from 'node:timers/promises';
import type { JsMsg } from '@nats-io/jetstream';

/** Jobs that arrive within this time came together. */
const TOGETHER = 10;
/** The last of them starts no later than this, however slow the others are. */
const LONGEST_WAIT = 2000;

interface Waiting {
  place: number;
  start(): Promise<unknown>;
}

/**
 * The jobs of a dead worker all come back at once, so one that kills its worker would take the same
 * neighbours down on every attempt. Here jobs that come together start one after another, in an
 * order that flips with each attempt: within two attempts, each has been ahead of the killer.
 */
export class Turns {
  readonly #waiting: Waiting[] = [];

  /** Runs `task` when it is this job's turn. */
  run({ seq, info }: JsMsg, task: () => Promise<void>): Promise<void> {
    return new Promise((resolve, reject) => {
      const place = info.deliveryCount % 2 === 0 ? seq : -seq;
      const start = (): Promise<void> => task().then(resolve, reject);
      if (this.#waiting.push({ place, start }) === 1) void this.#startAll();
    });
  }

  async #startAll(): Promise<void> {
    await sleep(TOGETHER);
    const group = this.#waiting.splice(0).sort((a, b) => a.place - b.place);
    for (const { start } of group) {
      await new Promise((next) => {
        const timer = setTimeout(next, LONGEST_WAIT / group.length);
        start()
          .then(next)
          .finally(() => clearTimeout(timer));
      });
    }
  }
}
