import { setMaxListeners } from 'node:events';
import type { Context } from 'one-track';
import { report } from 'one-track/internal';
import type { OnError } from '../types.js';
import type { Execution } from './execution.js';

const LOOKS_PER_PERIOD = 4;

/** A call or a job. */
export interface Task {
  execution: Execution;
}

/** What the options of a worker and of a service for calls have in common. */
export interface RunnerOptions {
  name: string;
  concurrency: number;
  timeout?: number | undefined;
  onError?: OnError<never> | undefined;
}

/** Runs a limited number of calls or jobs at a time, and queues the others. */
export class Runner<Item extends Task, Options extends RunnerOptions = RunnerOptions> {
  /** The items between `take` and `release`, which may outlast their slots. A stop waits for them. */
  readonly held = new Set<Item>();
  waiting: Item[] = [];
  /** How many more items could start now. */
  free: number;
  /** Whether `stop` has been called. */
  isStopped = false;
  /** Whether a deadline of `stop` has passed. */
  isAbandoned = false;
  readonly #intake = new AbortController();
  /** Aborted, by `stopIntake`, once nothing more is to be taken. */
  readonly stopping: AbortSignal = this.#intake.signal;
  readonly stopIntake = (): void => this.#intake.abort();
  /** The user's `onError`, made safe to call. */
  readonly report: OnError<Context> = (error, ctx) =>
    report(error, ctx as never, this.options.onError);
  /** How often `warnOfStalls` has looked since an item last started. */
  #looks = 0;
  #onChange: (() => void) | undefined;

  /** `run` resolves when an item's slot is free, and never rejects. `giveBack` releases it unfinished. */
  constructor(
    readonly options: Options,
    private readonly run: (item: Item) => Promise<void>,
    private readonly giveBack: (item: Item) => void,
  ) {
    this.free = options.concurrency;
    // Each schedule listens to it, and so does each job whose dead letter cannot be stored.
    setMaxListeners(0, this.stopping);
  }

  /** Runs an item as soon as a slot is free. */
  take(item: Item): void {
    this.held.add(item);
    if (this.isAbandoned) this.giveBack(item);
    else if (this.free === 0) this.waiting.push(item);
    else this.#start(item);
  }

  release(item: Item): void {
    this.held.delete(item);
    if (this.held.size === 0) this.#onChange?.();
  }

  /** Aborts and gives back every unfinished item, and returns their executions. */
  abandon(reason: Error): Execution[] {
    this.isAbandoned = true;
    this.waiting = [];
    return [...this.held].map((item) => {
      item.execution.interrupt(reason);
      this.giveBack(item);
      return item.execution;
    });
  }

  /** Waits for a condition on `free`, or for `held` to be empty. Only one caller may wait at a time. */
  async until(condition: () => boolean): Promise<void> {
    while (!condition()) {
      await new Promise<void>((resolve) => {
        this.#onChange = resolve;
      });
    }
  }

  /** Emits a warning each time that the same handlers have held every slot for `period` milliseconds. */
  warnOfStalls(kind: string, period = 60_000): NodeJS.Timeout {
    const { name, concurrency } = this.options;
    const warning =
      `Every slot of the ${kind} "${name}" (concurrency: ${concurrency}) has been held for ${period} ms, ` +
      'so nothing new can start. If a handler can hang, set the option timeout';
    const look = (): void => {
      const isStalled = this.#looks++ === LOOKS_PER_PERIOD && this.free === 0;
      if (isStalled) process.emitWarning(warning, 'OneTrackWarning');
    };
    return setInterval(look, Math.min(period / LOOKS_PER_PERIOD, 2 ** 31 - 1)).unref();
  }

  #start(item: Item): void {
    this.#looks = 0;
    this.free--;
    this.run(item).then(() => {
      this.free++;
      const next = this.waiting.shift();
      if (next) this.#start(next);
      else this.#onChange?.();
    });
  }
}
