/** The most that `--batch` holds in memory for one input line, or for one response stream. */
export const BATCH_LIMIT = { bytes: 64 * 1024 * 1024, text: '64 MiB' };

/** How long a server or worker may take to stop. Kubernetes kills a process after 30 s. */
export const STOP_TIMEOUT_MS = 25_000;

/** The same for a restart of `--watch`, which someone is waiting for. */
export const RESTART_TIMEOUT_MS = 5000;
