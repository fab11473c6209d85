import { expect, onTestFinished, test, vi } from 'vitest';
import { toPreparingDb } from '../../packages/postgres/src/db.js';
import { openPool, useServer } from './support.js';

const server = useServer();

const FIND = 'SELECT FROM items WHERE id = 7';

test('a plan that was made for an empty table is dropped after a second of steady use', async () => {
  const pool = openPool(await server.database(), { max: 1 });
  await pool.query('CREATE TABLE items (id int PRIMARY KEY) WITH (autovacuum_enabled = false)');
  await pool.query('VACUUM ANALYZE items');
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  const db = toPreparingDb(pool);
  async function planAfter(uses) {
    for (let use = 0; use < uses; use++) await db.executeSql(FIND);
    const [{ name }] = (await pool.query('SELECT name FROM pg_prepared_statements')).rows;
    return JSON.stringify((await pool.query(`EXPLAIN EXECUTE "${name}"`)).rows);
  }

  expect(await planAfter(20)).toContain('Seq Scan');
  await pool.query('INSERT INTO items SELECT generate_series(1, 20000)');
  expect(await planAfter(20)).toContain('Seq Scan');
  vi.advanceTimersByTime(1001);
  expect(await planAfter(1)).toContain('Index');
});
