// What only Postgres promises. The cases that all queues share are in test/queues.
import { once } from 'node:events';
import RouteManager, { RouteError } from 'one-track';
import pg from 'pg';
import { PgBoss, TestClock } from 'pg-boss';
import { expect, onTestFinished, test, vi } from 'vitest';
import { sql } from '../support/postgres-server.js';
import { run } from '../support/processes.js';
import { add, drainBodies, EMPTY, openPool, openQueue, useServer } from './support.js';

const server = useServer();
const PATIENT = { timeout: 20_000 };
const rejecting = new RouteManager().POST('/job', () => new RouteError(422, 'No\u0000\ud800 way'));
const bury = (queue) => queue.drain(rejecting, { concurrency: 1, onDeadLetter() {} });

const OTHERS = 'pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()';
const connections = async (url) =>
  (await sql(url, `SELECT FROM ${OTHERS} AND backend_type = 'client backend'`)).length;

test('a body arrives as it was sent, whatever jsonb would make of it', async () => {
  const queue = openQueue(await server.database());
  const bodies = [
    { zebra: 1, a: 2, 'nul\u0000': 'a\u0000b', half: '\ud800', text: '\\u0000 \' " $1 🚂' },
    '\ufeffplain\u0000',
    new Uint8Array([0, 255, 128]),
    [1e21, 5e-324],
    '"\\'.repeat(260_000),
  ];
  for (const body of bodies) await add(queue, body);
  const received = await drainBodies(queue);
  expect(received).toEqual(bodies);
  expect(Object.keys(received[0])).toEqual(Object.keys(bodies[0]));
  const id = "'\u0000🚂";
  expect(await add(queue, 1, { id })).toEqual({ id, duplicate: false });
  expect(await add(queue, 2, { id })).toEqual({ id, duplicate: true });
});

test('queues with other names or schemas share nothing', async () => {
  const url = await server.database();
  const long = 'x'.repeat(63);
  const queues = [
    { name: 'shop' },
    { name: 'Shop' },
    { name: `${long}a` },
    { name: `${long}b` },
    { name: 'shop', schema: 'order' },
    { name: 'shop', schema: 'public' },
  ].map((options) => openQueue(url, options));
  await Promise.all(queues.map((queue, n) => add(queue, n, { id: 'same' })));
  for (const [n, queue] of queues.entries()) {
    expect(await bury(queue)).toEqual({ done: 0, failed: 1 });
    expect(await queue.deadLetters()).toMatchObject([{ body: n }]);
  }
});

test('dead letters are listed by number, and no number is used twice', async () => {
  const url = await server.database();
  const queue = openQueue(url);
  for (let n = 1; n <= 11; n++) await add(queue, n);
  await bury(queue);
  const page = await queue.deadLetters({ after: 8, limit: 5 });
  expect(page.map(({ sequence, body }) => [sequence, body])).toEqual(
    [9, 10, 11].map((n) => [n, n]),
  );
  expect(page[0].reason).toMatch(/^No\0. way$/);

  const retries = await Promise.allSettled([queue.retry(page[2]), openQueue(url).retry(page[2])]);
  expect(retries.map(({ reason }) => reason?.code).sort()).toEqual([404, undefined]);
  await bury(queue);
  expect(await queue.deadLetters({ after: 10 })).toMatchObject([{ sequence: 12, body: 11 }]);
});

test('a dead letter is not lost if its sequence has been reset', async () => {
  const url = await server.database();
  const queue = openQueue(url);
  for (const body of ['first', 'second']) {
    await add(queue, body);
    await bury(queue);
    await sql(url, 'ALTER SEQUENCE one_track.dead_letters_shop RESTART');
  }
  expect(await queue.deadLetters()).toMatchObject([{ body: 'first' }, { body: 'second' }]);
});

test('a row that is no job becomes a dead letter, and blocks nothing', async () => {
  const url = await server.database();
  const queue = openQueue(url);
  await add(queue, 'good');
  await sql(
    url,
    `INSERT INTO one_track.job (name, data) VALUES ('one-track/shop', NULL), ('one-track/shop', '{"job": 7}')`,
  );
  const router = new RouteManager().POST('/job', () => {});
  expect(await queue.drain(router, { onDeadLetter() {} })).toMatchObject({ done: 1 });
  expect(await queue.deadLetters()).toMatchObject([{ status: 400 }, { status: 400 }]);
});

test('fifty years on, only the finished jobs have been deleted', async () => {
  const url = await server.database();
  const queue = openQueue(url);
  await add(queue, 'dead');
  await bury(queue);
  await add(queue, 'done');
  await drainBodies(queue);
  await add(queue, 'retried');
  const busy = new RouteManager().POST('/job', () => new RouteError(429));
  await queue.drain(busy, { backoff: 3_600_000 });
  await add(queue, 'waiting');
  await queue.close();

  const clock = new TestClock(Date.now() + 50 * 365 * 24 * 3600 * 1000);
  const boss = new PgBoss({ connectionString: url, schema: 'one_track', clock, schedule: false });
  await boss.start();
  await boss.supervise();
  await boss.stop();
  const rows = await sql(url, "SELECT data->>'job' AS job FROM one_track.job");
  expect(rows.map(({ job }) => JSON.parse(job).body).sort()).toEqual([
    'dead',
    'retried',
    'waiting',
  ]);
});

test('a worker deletes the jobs that finished over ten minutes ago, which frees their ids', async () => {
  const url = await server.database();
  const queue = openQueue(url);
  for (const id of ['old', 'new']) await add(queue, id, { id });
  await drainBodies(queue);
  await queue.close();
  await sql(
    url,
    `UPDATE one_track.queue SET maintain_on = NULL;
    UPDATE one_track.job SET completed_on = completed_on - interval '11 min' WHERE data->>'job' LIKE '%old%'`,
  );
  await queue.work(new RouteManager().POST('/job', () => {}));
  const isDuplicate = async (id) => (await add(queue, id, { id })).duplicate;
  await expect.poll(() => isDuplicate('old'), PATIENT).toBe(false);
  expect(await isDuplicate('new')).toBe(true);
});

test('when one worker holds a job twice, only the later attempt decides', async () => {
  const url = await server.database();
  const queue = openQueue(url);
  const second = new EventTarget();
  const router = new RouteManager().POST('/job', async (_params, _headers, _body, { attempt }) => {
    if (attempt > 1) return void second.dispatchEvent(new Event('start'));
    // What pg-boss does to a job whose heartbeats are missing.
    await Promise.all([
      once(second, 'start'),
      sql(url, "UPDATE one_track.job SET state = 'retry'"),
    ]);
    throw new RouteError(422);
  });
  await add(queue, 'job');
  const errors = [];
  await queue.work(router, { onError: ({ message }) => errors.push(message) });
  await expect.poll(() => errors, PATIENT).toEqual([expect.stringContaining('another worker')]);
  await expect.poll(() => queue.stats(), PATIENT).toEqual(EMPTY);
});

test('a notification starts a job, with no poll', async () => {
  const url = await server.database();
  const producer = openQueue(url);
  await producer.stats();
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'] });
  onTestFinished(() => void vi.useRealTimers());
  const started = new EventTarget();
  const router = new RouteManager().POST(
    '/job',
    () => void started.dispatchEvent(new Event('job')),
  );
  await openQueue(url).work(router);
  for (let n = 0; n < 5; n++) await Promise.all([once(started, 'job'), add(producer, n)]);
  // The poll is one of the timers that stand still.
  expect(vi.getTimerCount()).toBeGreaterThan(0);
});

test('a worker goes on while its handlers hold every connection of the pool', async () => {
  const url = await server.database();
  const pool = openPool(url, { max: 1 });
  const held = await pool.connect();
  onTestFinished(() => held.release());
  await add(openQueue(url), 'job');
  expect(await drainBodies(openQueue(pool))).toEqual(['job']);
});

test("the queue's own connections have the pool's password and hooks", async () => {
  const { hostname: host, port, password, pathname } = new URL(await server.database());
  const prepared = { hook: new Set(), listener: new Set() };
  const pool = new pg.Pool({
    ...{ host, port, user: 'postgres', database: pathname.slice(1) },
    password: async () => password,
    onConnect: (client) => prepared.hook.add(client),
  }).on('connect', (client) => prepared.listener.add(client));
  onTestFinished(() => pool.end());
  await drainBodies(openQueue(pool));
  expect(pool.totalCount).toBe(0);
  expect(prepared.hook.size).toBeGreaterThanOrEqual(2);
  expect(prepared.listener).toEqual(prepared.hook);
});

test('a queue connects on first use, takes at most eight connections, and close() ends them', async () => {
  const url = await server.database();
  const queue = openQueue(url);
  await expect.poll(() => connections(url), PATIENT).toBe(0);
  await queue.work(
    new RouteManager().POST('/job', () => {}),
    { concurrency: 50 },
  );
  await Promise.all(Array.from({ length: 200 }, (_, n) => add(queue, n)));
  expect(await connections(url)).toBeLessThanOrEqual(8);
  await expect.poll(() => queue.stats(), PATIENT).toEqual(EMPTY);
  await queue.close();
  await expect.poll(() => connections(url), { timeout: 5000 }).toBe(0);
});

test('close() leaves the given pool open', async () => {
  const pool = openPool(await server.database());
  const queue = openQueue(pool);
  await add(queue, 'job');
  await queue.close();
  expect((await pool.query('SELECT FROM one_track.job')).rowCount).toBe(1);
});

test('a program ends without close(), and one that uses no queue does not load pg-boss', async () => {
  const url = await server.database();
  const program = `
    import { createRequire } from 'node:module';
    import { postgresQueue } from 'one-track-postgres';
    const isLoaded = () => Object.keys(createRequire(import.meta.url).cache).some((file) => /pg-pool/.test(file));
    const queue = postgresQueue(process.env.URL, { name: 'shop' });
    console.log(isLoaded());
    await queue.enqueue('POST', '/job', {}, 'job');
    console.log(isLoaded());`;
  const result = await run(process.execPath, ['--input-type=module', '-e', program], {
    env: { URL: url },
  });
  expect(result).toMatchObject({ code: 0, stdout: 'false\ntrue\n', stderr: '' });
  expect(await drainBodies(openQueue(url))).toEqual(['job']);
});
