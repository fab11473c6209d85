import type { Lease, Outcome, Receipt } from 'one-track-jobs/internal';
import type { CommandResponse, Db } from 'pg-boss';
import type { Database } from './database.js';
import { inTransaction } from './db.js';
import { letterId, priorityAfter, writeLetter } from './rows.js';

/** A job that a worker holds. pg-boss ignores it once its row has another `retryCount`. */
export type Held = Lease & { id: string; retryCount: number };
type Result = { lease: Held; outcome: Outcome };

/** The leases that a command has reached. A worker can hold two of one job, and the later one counts. */
export function reached(leases: Held[], { settled = [] }: CommandResponse): Held[] {
  const inOrder = leases.toSorted((a, b) => a.retryCount - b.retryCount);
  const latest = new Map(inOrder.map((lease) => [lease.id, lease]));
  return settled.map((id) => latest.get(id) as Held);
}

/** Records the outcomes, all together or not at all. */
export function settle(
  { boss, names, pools, prepared }: Database,
  results: Result[],
): Promise<Receipt[]> {
  /** Ends the attempts with one statement, and gives those that were still held. */
  async function end(verb: 'complete' | 'fail', db: Db): Promise<Held[]> {
    const leases = results
      .filter(({ outcome }) => (outcome.kind === 'retry') === (verb === 'fail'))
      .map(({ lease }) => lease);
    return leases[0] ? reached(leases, await boss[verb](names.jobs, leases, null, { db })) : [];
  }

  async function followUp({ lease, outcome }: Result, db: Db): Promise<Receipt> {
    if (outcome.kind === 'retry') {
      const due = { startAfter: outcome.delay / 1000, priority: priorityAfter(outcome.delay) };
      await boss.update(names.jobs, undefined, { id: lease.id, ...due, db });
    }
    if (outcome.kind !== 'dead') return true;
    const { rows } = await db.executeSql('SELECT nextval($1)', [names.sequence]);
    const key = { sequence: Number(rows[0].nextval), failedAt: new Date().toISOString() };
    const data = writeLetter(key, lease.data, outcome.failure);
    const isStored = await boss.send(names.dead, data, { id: letterId(key.sequence), db });
    // A number is taken if the rows were restored without their sequence.
    return isStored ? key : followUp({ lease, outcome }, db);
  }

  async function record(db: Db): Promise<Receipt[]> {
    const held = new Set([...(await end('complete', db)), ...(await end('fail', db))]);
    const receipts: Receipt[] = [];
    for (const result of results) {
      receipts.push(held.has(result.lease) && (await followUp(result, db)));
    }
    return receipts;
  }

  const isOneStatement = results.every(({ outcome }) => outcome.kind === 'done');
  return isOneStatement ? record(prepared.leases) : inTransaction(pools.leases, record);
}
