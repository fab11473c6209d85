/** The most that `--batch` holds in memory for one input line, or for one response stream. */
export const BATCH_LIMIT = { bytes: 64 * 1024 * 1024, text: '64 MiB' };
