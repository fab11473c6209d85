/** The exit codes. Shells report 130 for a program that was stopped with Ctrl-C. */
export const EXIT = { ok: 0, failed: 1, usage: 2, interrupted: 130 } as const;

/** A mistake in the arguments or in an input file. Only its message is shown, without a stack. */
export class InputError extends Error {}

/** Runs `action`, and reports what it throws in one line. */
export function asInputError<T>(action: () => T): T {
  try {
    return action();
  } catch (cause) {
    throw new InputError((cause as Error).message, { cause });
  }
}
