import { defineApp } from 'one-track';
import { postgresQueue } from 'one-track-postgres';
import pg from 'pg';
import { routes } from './routes/index.js';
import { SCHEMA } from './schema.js';

export default defineApp(async ({ onStop }) => {
  const { DATABASE_URL, SHOP_TOKEN } = process.env;
  if (!DATABASE_URL) throw new Error('Set DATABASE_URL to the URL of a PostgreSQL database');

  const pool = new pg.Pool({ connectionString: DATABASE_URL });
  onStop(() => pool.end());
  // Without these listeners, a lost connection ends the process.
  pool.on('error', () => {}).on('connect', (client) => client.on('error', console.error));
  await pool.query(SCHEMA);

  const queue = postgresQueue(pool, { name: 'shop' });
  return {
    router: routes(pool, queue),
    jobs: { queue, concurrency: 5, timeout: 30_000 },
    // An agent acts for the customer whose token it was started with.
    mcp: { name: 'shop', headers: { authorization: SHOP_TOKEN && `Bearer ${SHOP_TOKEN}` } },
  };
});
