import { EXIT } from './exit.js';

// Under npm or npx, one Ctrl-C arrives twice: from the terminal, and forwarded by npm.
const DUPLICATE_WINDOW_MS = 50;

/** Calls `onInterrupt` for the first of some process signals, and exits at once on the second. */
export class Interrupt {
  /** Whether anything in this process has been interrupted. */
  static hasOccurred = false;
  /** Whether a signal has arrived. `onInterrupt` is called a moment later. */
  isReceived = false;
  readonly #names: readonly NodeJS.Signals[];
  readonly #onSignal: NodeJS.SignalsListener;
  #timer: NodeJS.Timeout | undefined;

  constructor(names: readonly NodeJS.Signals[], onInterrupt: NodeJS.SignalsListener) {
    let isHandled = false;
    this.#names = names;
    this.#onSignal = (name) => {
      if (isHandled) process.exit(EXIT.interrupted);
      this.isReceived = true;
      this.#timer ??= setTimeout(() => {
        isHandled = true;
        Interrupt.hasOccurred = true;
        onInterrupt(name);
      }, DUPLICATE_WINDOW_MS);
    };
    for (const name of names) process.on(name, this.#onSignal);
  }

  /** Gives the signals their default effect again. */
  release(): void {
    for (const name of this.#names) process.off(name, this.#onSignal);
    clearTimeout(this.#timer);
  }
}
