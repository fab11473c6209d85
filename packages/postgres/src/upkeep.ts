import type { Database } from './database.js';

/**
 * Until the returned function is called, has pg-boss take back the jobs of dead workers and delete
 * finished ones. Its pass makes a dozen queries and counts every job, so a cheap query decides if it runs.
 */
export function startUpkeep(
  { boss, pools, names }: Database,
  report: (error: unknown) => void,
): () => void {
  const abandoned = `SELECT FROM ${names.schema}.job WHERE name = $1 AND state = 'active'
    AND heartbeat_on + heartbeat_seconds * interval '1s' < now() LIMIT 1`;
  let nextPass = 0;
  let failures = 0;

  async function check(): Promise<void> {
    try {
      if (Date.now() >= nextPass || (await pools.leases.query(abandoned, [names.jobs])).rowCount) {
        await boss.supervise(names.jobs);
        nextPass = Date.now() + 300_000;
      }
      failures = 0;
    } catch (error) {
      if (++failures === 2) report(error);
    }
    // This does nothing once the timer has been cleared.
    timer.refresh();
  }

  const timer = setTimeout(check, 5000);
  void check();
  boss.on('error', report);
  return (): void => {
    clearTimeout(timer);
    boss.off('error', report);
  };
}
