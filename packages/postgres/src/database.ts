import type { DatabaseError, Pool } from 'pg';
import { type Db, PgBoss, systemClock } from 'pg-boss';
import { ignore, toDb, toPreparingDb } from './db.js';
import { createPools, type Pools } from './pools.js';
import type { Names } from './rows.js';

const SETTINGS = {
  createSchema: false,
  useListenNotify: true,
  // Workers call `supervise` themselves, and one-track has schedules and tracing of its own.
  supervise: false,
  schedule: false,
  openTelemetry: { enabled: false },
  registerInstance: false,
  monitorVacuum: false,
  // A rebuild waits for every open transaction, and so would the jobs of a dead worker.
  reindex: false,
  monitorIntervalSeconds: 1,
  maintenanceIntervalSeconds: 240,
  // A program that has only enqueued can end without closing the queue.
  clock: {
    ...systemClock,
    setTimeout: (action: () => void, ms: number) => setTimeout(action, ms).unref(),
    setInterval: (action: () => void, ms: number) => setInterval(action, ms).unref(),
  },
};

const QUEUE_SETTINGS = {
  // The worker counts attempts and nothing may expire, so these limits are the highest allowed.
  retryLimit: 2 ** 31 - 1,
  retentionSeconds: 2 ** 31 - 1,
  expireInSeconds: 14 * 24 * 3600,
  heartbeatSeconds: 20,
  deleteAfterSeconds: 600,
};

/** The SQLSTATEs of an object that another process has created at the same moment. */
const RACES = ['23505', '42P06', '42P07', '42710'];
const MISSING_RIGHT = '42501';

/** pg-boss, started, and the connections of one queue. */
export interface Database {
  boss: PgBoss;
  pools: Pools;
  prepared: Record<'intake' | 'leases', Db>;
  names: Names;
  close(): Promise<void>;
}

/** Connects, and creates what is missing. `onJobs` is called when jobs have been added. */
export async function open(
  target: Pool | string,
  names: Names,
  onJobs: () => void,
): Promise<Database> {
  let channel: string;
  const pools = createPools(target, (client) => {
    client.on('notification', ({ payload }) => payload === names.jobs && onJobs());
    return client.query(`LISTEN "${channel}"`);
  });
  // pg-boss would wake only workers of its own, so it just tells us the channel.
  const listen: Db['listen'] = async (name) => {
    channel = name;
    return { close: async () => {} };
  };
  const db = { ...toDb(pools.upkeep), listen };
  const boss = new PgBoss({ ...SETTINGS, schema: names.schema, db }).on('error', ignore);
  const close = () => boss.stop({ graceful: false }).finally(pools.end);
  await install(boss, db, names).catch(async (error) => {
    await close();
    throw error;
  });
  const prepared = { intake: toPreparingDb(pools.intake), leases: toPreparingDb(pools.leases) };
  return { boss, pools, prepared, names, close };
}

/** Looks before it creates, because `IF NOT EXISTS` needs the right to create too. */
async function install(boss: PgBoss, db: Db, names: Names, tries = 4): Promise<void> {
  const { schema, sequence, jobs, dead } = names;
  try {
    const probe = 'SELECT to_regnamespace($1)::text AS schema, to_regclass($2)::text AS sequence';
    const [found] = (await db.executeSql(probe, [schema, sequence])).rows;
    if (!found.schema) await db.executeSql(`CREATE SCHEMA IF NOT EXISTS ${schema}`);
    await boss.start();
    for (const queue of [jobs, dead]) {
      if (await boss.getQueue(queue)) continue;
      await boss.createQueue(queue, { ...QUEUE_SETTINGS, notify: queue === jobs });
    }
    if (!found.sequence) await db.executeSql(`CREATE SEQUENCE IF NOT EXISTS ${sequence}`);
  } catch (cause) {
    const { code = '', message } = cause as DatabaseError;
    if (RACES.includes(code) && tries > 1) return install(boss, db, names, tries - 1);
    if (code !== MISSING_RIGHT) throw cause;
    throw new Error(`${message}. Let the role own the schema ${schema}, or create it`, { cause });
  }
}
