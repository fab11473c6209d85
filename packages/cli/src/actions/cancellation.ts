import type { Streams } from '../output/streams.js';
import type { RunningApp } from '../running-app.js';

const HINT_AFTER_MS = 1000;

/** A running request. Its signal is made on first use, which matters in a long batch. */
export type Running = Pick<AbortController, 'signal'>;

/** Makes Ctrl-C, and for an app SIGTERM too, abort the signal of the request that is running. */
export class Cancellation {
  readonly #app: RunningApp;
  readonly #streams: Streams;
  #running: AbortController | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(app: RunningApp, streams: Streams) {
    this.#app = app;
    this.#streams = streams;
    app.catchSignals(['SIGINT']);
    app.onSignal = (name) => this.#cancel(name);
    process.prependListener('beforeExit', this.#keepAlive);
  }

  /** Runs one request with a signal of its own, which cannot abort once the request is over. */
  async run<T>(request: (running: Running) => Promise<T>): Promise<T> {
    this.#running = new AbortController();
    try {
      return await request(this.#running);
    } finally {
      this.#running = undefined;
    }
  }

  /** Ends the timers that belong to a running request. */
  release(): void {
    process.off('beforeExit', this.#keepAlive);
    clearTimeout(this.#timer);
  }

  #cancel(signal: NodeJS.Signals): void {
    if (!this.#running) {
      // A batch is waiting for input, so there is nothing to finish.
      this.release();
      this.#app.endBy(signal);
      return;
    }
    clearTimeout(this.#timer);
    const hint = 'The request is still running. Press Ctrl-C again to exit at once';
    this.#timer = setTimeout(() => this.#streams.complain(hint), HINT_AFTER_MS).unref();
    this.#running.abort();
  }

  /** Node does not stay alive for a process signal, even if a route is waiting for the abort. */
  readonly #keepAlive = (): void => {
    const { getEventListeners } = process.getBuiltinModule('node:events');
    const signal = this.#running?.signal;
    if (!signal || signal.aborted || getEventListeners(signal, 'abort').length === 0) return;
    this.#timer = setTimeout(() => {}, 2 ** 30);
  };
}

/** Whether an error is only the effect of Ctrl-C, and so not worth a stack trace. */
export function isAbort(error: unknown, signal: AbortSignal): boolean {
  return signal.aborted && (error as Error | undefined)?.name === 'AbortError';
}
