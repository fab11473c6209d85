import type { JobStats, Store } from 'one-track-jobs/internal';
import type { Pool } from 'pg';
import type { Database } from './database.js';
import { inTransaction, toDb } from './db.js';
import * as rows from './rows.js';
import { type Held, reached, settle } from './settle.js';
import { startUpkeep } from './upkeep.js';

/** The store behind `postgresQueue`. pg-boss makes every change to a row; our own SQL only reads them. */
export function postgresStore(target: Pool | string, name: string, schema: string): Store<Held> {
  const names = rows.namesOf(name, schema);
  const { jobs, dead } = names;
  const wakers = new Set<() => void>();
  const wakeAll = (): void => {
    for (const wake of wakers) wake();
  };
  let opened: Promise<Database> | undefined;

  function open(): Promise<Database> {
    // pg-boss is slow to import, and a program that only prints its help does not need it.
    opened ??= import('./database.js')
      .then((module) => module.open(target, names, wakeAll), explainMissingPeer)
      .catch((error) => {
        opened = undefined;
        throw error;
      });
    return opened;
  }

  const select = async (text: string, ...values: unknown[]) =>
    (await (await open()).pools.shared.query(text, values)).rows;

  return {
    system: 'postgresql',
    name,
    sizeLimit: 1024 * 1024,
    hasTransactions: true,
    pollInterval: 700,
    async add({ id, data, delay, db }) {
      const transaction = db && toDb(db);
      const { boss, pools } = await open();
      const stored = await boss.send(jobs, rows.writeJob(data), {
        id: rows.jobId(id),
        // In a transaction, the server would count the delay from its beginning.
        startAfter: transaction && delay ? new Date(Date.now() + delay) : delay / 1000,
        priority: rows.priorityAfter(delay),
        db: transaction ?? toDb(pools.shared),
      });
      return stored !== null;
    },
    async stats() {
      const counts = `SELECT count(*) FILTER (WHERE name = $1 AND state < 'active')::int AS waiting,
        count(*) FILTER (WHERE state = 'active')::int AS active,
        count(*) FILTER (WHERE name = $2)::int AS dead
        FROM ${names.schema}.job WHERE name IN ($1, $2) AND state IN ('created', 'retry', 'active')`;
      return (await select(counts, jobs, dead))[0] as JobStats;
    },
    async letters(after, limit) {
      const page = `SELECT data FROM ${names.schema}.job WHERE name = $1 AND id > $2 ORDER BY id LIMIT $3`;
      const found = await select(page, dead, rows.letterId(after), limit < Infinity ? limit : null);
      return found.map(({ data }) => rows.readLetter(data));
    },
    async removeLetter({ sequence, failedAt }, isRetried) {
      const { boss, pools } = await open();
      const id = rows.letterId(sequence);
      return inTransaction(pools.shared, async (db) => {
        const [letter] = await boss.findJobs<rows.JobData>(dead, { id, data: { failedAt }, db });
        if (!letter || !(await boss.deleteJob(dead, id, { db })).affected) return false;
        const { job } = letter.data;
        if (isRetried) await boss.send(jobs, { job }, { priority: rows.priorityAfter(0), db });
        return true;
      });
    },
    async watch(wake, report) {
      const stopUpkeep = startUpkeep(await open(), report);
      wakers.add(wake);
      return () => wakers.delete(wake) && stopUpkeep();
    },
    async take(batchSize) {
      const { boss, prepared } = await open();
      const taken = await boss.fetch<rows.JobData>(jobs, { batchSize, db: prepared.intake });
      return taken.map(({ id, retryCount, data }) => {
        return { id, retryCount, attempt: retryCount + 1, data: rows.readJob(data) };
      });
    },
    settle: async (results) => settle(await open(), results),
    heartbeat: {
      interval: 5000,
      async renew(leases) {
        const { boss, pools } = await open();
        const held = reached(leases, await boss.touch(jobs, leases, { db: toDb(pools.leases) }));
        return leases.filter((lease) => !held.includes(lease));
      },
    },
    async close() {
      const closing = opened;
      opened = undefined;
      await (await closing?.catch(() => {}))?.close();
    },
  };
}

function explainMissingPeer(cause: NodeJS.ErrnoException): never {
  if (cause.code !== 'ERR_MODULE_NOT_FOUND') throw cause;
  throw new Error('postgresQueue needs two packages. Run: npm install pg pg-boss@12', { cause });
}
