import { createHash } from 'node:crypto';
import type { ClientBase, Pool } from 'pg';
import type { Db } from 'pg-boss';

/** For errors that the next query or try will meet again. An `error` event with no listener ends the process. */
export const ignore = (): void => {};

/** A pool or a client of `pg`, or what one of pg-boss's adapters has made, as pg-boss takes it. */
export function toDb(source: object): Db {
  if (typeof (source as Db).executeSql === 'function') return source as Db;
  if (typeof (source as ClientBase).query !== 'function') {
    const adapters = "pg-boss's fromDrizzle, fromKysely, fromKnex or fromPrisma";
    throw new TypeError(`The option db must be a pg client, or the result of ${adapters}`);
  }
  return { executeSql: (text, values) => (source as ClientBase).query(text, values) };
}

/** The SQLSTATEs with which a pooler shows that it does not keep prepared statements. */
const NOT_PREPARED = ['26000', '42P05'];

/** `toDb` for statements that run for every job. Planning them costs more than running them. */
export function toPreparingDb(pool: Pool): Db {
  // Behind a pooler, other processes share the names, so one name must never mean two statements.
  const names = new Map<string, string>();
  let prepares = true;
  let planned = { at: 0, uses: 0 };
  return {
    async executeSql(text, values = []) {
      if (!prepares) return pool.query(text, values);
      // A plan that was made for a short queue would read all of a long one, so none is kept for long.
      if (++planned.uses > 10 && Date.now() - planned.at > 1000) {
        planned = { at: Date.now(), uses: 0 };
        await pool.query('DISCARD PLANS');
      }
      const name = names.get(text) ?? `one-track-${createHash('sha1').update(text).digest('hex')}`;
      names.set(text, name);
      return pool.query({ name, text, values }).catch((error) => {
        if (!NOT_PREPARED.includes(error?.code)) throw error;
        prepares = false;
        return pool.query(text, values);
      });
    },
  };
}

/** Runs `action` in a transaction, whose locks the server releases if this process freezes. */
export async function inTransaction<T>(pool: Pool, action: (db: Db) => Promise<T>): Promise<T> {
  const client = (await pool.connect()).on('error', ignore);
  try {
    await client.query("BEGIN; SET LOCAL idle_in_transaction_session_timeout = '10s'");
    const result = await action(toDb(client));
    await client.query('COMMIT');
    client.off('error', ignore).release();
    return result;
  } catch (error) {
    // Closing the connection rolls back, and cannot hang as a ROLLBACK can.
    client.release(true);
    throw error;
  }
}
