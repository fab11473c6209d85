/** The exit codes. */
export const EXIT = { ok: 0, failed: 1, usage: 2 } as const;

/** Something wrong with what was typed or given to read. Its message is all that is shown. */
export class InputError extends Error {}
