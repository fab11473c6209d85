// How a run ends: with an exit code, for a mistake in its input, or by a signal.

/** The exit codes. Shells report 130 for a program that was stopped with Ctrl-C. */
export const EXIT = { ok: 0, failed: 1, usage: 2, interrupted: 130 } as const;

/** A mistake in the arguments or in an input file. Only its message is shown, without a stack. */
export class InputError extends Error {}

/** Thrown when a signal has arrived while the app was starting. */
export class Interrupted extends Error {}

/** Runs `action`, and reports what it throws in one line. */
export function asInputError<T>(action: () => T): T {
  try {
    return action();
  } catch (cause) {
    throw new InputError((cause as Error).message, { cause });
  }
}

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
