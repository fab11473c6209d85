/** The most that `--batch` holds of one line, or of one answer's stream. */
export const BATCH_LIMIT = { bytes: 64 * 1024 * 1024, text: '64 MiB' };
