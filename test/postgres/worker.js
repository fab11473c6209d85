// A worker as a user would write it, which prints what it does, one JSON object a line.
import { setTimeout as sleep } from 'node:timers/promises';
import RouteManager, { RouteError } from 'one-track';
import { postgresQueue } from 'one-track-postgres';
import pg from 'pg';

const print = (event, fields) => console.log(JSON.stringify({ event, ...fields }));

const router = new RouteManager()
  .POST('/job', async (_params, _headers, { isFlaky }, { id, attempt }) => {
    await sleep(5);
    if (isFlaky && attempt === 1) throw new RouteError(429);
    print('done', { id, attempt });
  })
  // It runs until the process gets SIGUSR2. A first attempt then responds with `status`.
  .POST('/hold', async (_params, _headers, { status }, { id, attempt, signal }) => {
    await new Promise((resolve) => {
      process.once('SIGUSR2', resolve);
      signal.addEventListener('abort', () => print('aborted', { id }));
      print('holding', { id, attempt });
    });
    print('released', { id });
    if (status && attempt === 1) throw new RouteError(status);
  });

// The pool has no listener for errors, and an idle connection.
const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL, idleTimeoutMillis: 0 });
const queue = postgresQueue(pool, { name: 'shop' });
await import('pg-boss');
print('loaded');
await new Promise((resolve) => process.stdin.once('data', resolve));
await queue.stats();
await queue.work(router, { backoff: 20, onError: ({ message }) => print('error', { message }) });
print('ready');
