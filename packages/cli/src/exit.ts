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

/** What `action` returns, or `undefined` if it throws, for a failure that must not end the run. */
export function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
