import { Kysely, PostgresDialect } from 'kysely';
import RouteManager from 'one-track';
import { postgresQueue } from 'one-track-postgres';
import pg from 'pg';
import { fromKysely } from 'pg-boss';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { startPostgres } from '../support/postgres-server.js';

/** A server for the tests of one file. The result is filled in before they run. */
export function useServer() {
  const server = {};
  beforeAll(async () => void Object.assign(server, await startPostgres()));
  afterAll(() => server.stop());
  return server;
}

/** A queue that is closed when the test ends. */
export function openQueue(target, options) {
  const queue = postgresQueue(target, { name: 'shop', ...options });
  onTestFinished(() => queue.close());
  return queue;
}

/** A pool that is ended when the test ends. */
export function openPool(connectionString, settings) {
  // The server can stop while a connection is still closing.
  const pool = new pg.Pool({ connectionString, ...settings }).on('error', () => {});
  onTestFinished(() => pool.end());
  return pool;
}

/** Runs the jobs that are due, and gives the bodies of those for `POST /job`. */
export async function drainBodies(queue) {
  const bodies = [];
  const router = new RouteManager().POST('/job', (_params, _headers, body) => {
    bodies.push(body);
  });
  await queue.drain(router, { concurrency: 1 });
  return bodies;
}

/** Enqueues a job for `POST /job`. */
export const add = (queue, body, options) => queue.enqueue('POST', '/job', {}, body, options);

/** The counts of a queue that holds nothing. */
export const EMPTY = { waiting: 0, active: 0, dead: 0 };

/** For each library: runs `action(db, query)` in a transaction, which a throw rolls back. */
export const LIBRARIES = {
  async pg(pool, action) {
    const client = await pool.connect();
    try {
      await client.query('BEGIN');
      const result = await action(client, (text) => client.query(text));
      await client.query('COMMIT');
      return result;
    } catch (error) {
      await client.query('ROLLBACK');
      throw error;
    } finally {
      client.release();
    }
  },
  Kysely: (pool, action) =>
    new Kysely({ dialect: new PostgresDialect({ pool }) })
      .transaction()
      .execute((trx) => action(fromKysely(trx), (text) => fromKysely(trx).executeSql(text))),
};
