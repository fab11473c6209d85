import { setTimeout as sleep } from 'node:timers/promises';
import { Kysely, PostgresDialect } from 'kysely';
import { describe, expect, onTestFinished, test } from 'vitest';
import { sql } from '../support/postgres-server.js';
import { add, drainBodies, EMPTY, LIBRARIES, openPool, openQueue, useServer } from './support.js';

const server = useServer();

describe.each(Object.entries(LIBRARIES))('enqueue in a transaction of %s', (_name, transact) => {
  async function setUp(settings) {
    const url = await server.database();
    await sql(url, 'CREATE TABLE orders (id int)');
    const pool = openPool(url, settings);
    const orders = () => sql(url, 'SELECT id FROM orders');
    return { pool, queue: openQueue(pool), orders };
  }

  test('stores the job at the commit, and not before', async () => {
    const { pool, queue, orders } = await setUp();
    await transact(pool, async (db, query) => {
      await query('INSERT INTO orders VALUES (7)');
      await add(queue, { order: 7, note: 'a\u0000b' }, { db });
      expect(await drainBodies(queue)).toEqual([]);
    });
    expect(await orders()).toEqual([{ id: 7 }]);
    expect(await drainBodies(queue)).toEqual([{ order: 7, note: 'a\u0000b' }]);
  });

  test('stores nothing after a rollback, and leaves the id free', async () => {
    const { pool, queue } = await setUp();
    const failing = transact(pool, async (db) => {
      await add(queue, 'first', { db, id: 'a' });
      throw new Error('No stock');
    });
    await expect(failing).rejects.toThrow('No stock');
    expect(await queue.stats()).toEqual(EMPTY);
    expect(await add(queue, 'second', { id: 'a' })).toEqual({ id: 'a', duplicate: false });
    expect(await drainBodies(queue)).toEqual(['second']);
  });

  test('goes on after a duplicate id, and after a job that is rejected', async () => {
    const { pool, queue, orders } = await setUp();
    await add(queue, 'first', { id: 'a' });
    await transact(pool, async (db, query) => {
      expect(await add(queue, 'second', { db, id: 'a' })).toEqual({ id: 'a', duplicate: true });
      await expect(add(queue, 1n, { db })).rejects.toMatchObject({ code: 400 });
      await query('INSERT INTO orders VALUES (7)');
    });
    expect(await orders()).toEqual([{ id: 7 }]);
    expect(await drainBodies(queue)).toEqual(['first']);
  });

  test('creates the tables although the transaction holds the only connection', async () => {
    const { pool, queue } = await setUp({ max: 1 });
    await transact(pool, (db) => add(queue, 'first', { db }));
    expect(await drainBodies(queue)).toEqual(['first']);
  });

  test('counts a delay from the enqueue, not from the beginning of the transaction', async () => {
    const { pool, queue } = await setUp();
    let earliest = Infinity;
    await transact(pool, async (db) => {
      await sleep(50);
      earliest = Date.now() + 60_000;
      await add(queue, 'late', { db, delay: 60_000 });
    });
    const { rows } = await pool.query('SELECT start_after FROM one_track.job');
    expect(rows[0].start_after.getTime()).toBeGreaterThanOrEqual(earliest);
  });
});

test('of two transactions with one id, the second stores its job if the first rolls back', async () => {
  const pool = openPool(await server.database());
  const queue = openQueue(pool);
  const first = await pool.connect();
  onTestFinished(() => first.release());
  await first.query('BEGIN');
  await add(queue, 'first', { db: first, id: 'a' });
  const second = LIBRARIES.pg(pool, (db) => add(queue, 'second', { db, id: 'a' }));
  const blocked = "SELECT FROM pg_stat_activity WHERE wait_event = 'transactionid'";
  await expect.poll(async () => (await pool.query(blocked)).rowCount, { timeout: 20_000 }).toBe(1);
  await first.query('ROLLBACK');
  await second;
  expect(await drainBodies(queue)).toEqual(['second']);
});

test('a serializable transaction that began before the queue existed fails, and the next works', async () => {
  const pool = openPool(await server.database());
  const queue = openQueue(pool);
  const order = () =>
    LIBRARIES.pg(pool, async (db, query) => {
      await query('SET TRANSACTION ISOLATION LEVEL SERIALIZABLE; SELECT 1');
      await add(queue, 'order', { db });
    });
  await expect(order()).rejects.toThrow('q_fkey');
  await order();
  expect(await drainBodies(queue)).toEqual(['order']);
});

test("an aborted transaction gives a 503 whose cause is the driver's error", async () => {
  const pool = openPool(await server.database());
  const queue = openQueue(pool);
  const failing = LIBRARIES.pg(pool, async (db, query) => {
    await query('SELECT 1 / 0').catch(() => {});
    await add(queue, 'order', { db });
  });
  await expect(failing).rejects.toMatchObject({ code: 503, cause: { code: '25P02' } });
});

test('a transaction without its adapter is rejected, and the error names the adapters', async () => {
  const pool = openPool(await server.database());
  const queue = openQueue(pool);
  const kysely = new Kysely({ dialect: new PostgresDialect({ pool }) });
  const failing = kysely.transaction().execute((db) => add(queue, 'order', { db }));
  await expect(failing).rejects.toThrow(TypeError);
  await expect(failing).rejects.toThrow(/must be a pg client.*fromKysely/);
  expect(await queue.stats()).toEqual(EMPTY);
});

test('jobs still run when the server has lost its prepared statements, as behind a pooler', async () => {
  const clients = [];
  const pool = openPool(await server.database()).on('connect', (client) => clients.push(client));
  const queue = openQueue(pool);
  await add(queue, 1);
  expect(await drainBodies(queue)).toEqual([1]);
  const prepared = 'SELECT FROM pg_prepared_statements';
  const counts = await Promise.all(
    clients.map(async (one) => (await one.query(prepared)).rowCount),
  );
  expect(Math.max(...counts)).toBeGreaterThan(0);
  for (const client of clients) await client.query('DEALLOCATE ALL');
  await add(queue, 2);
  expect([await drainBodies(queue), await queue.stats()]).toEqual([[2], EMPTY]);
});
