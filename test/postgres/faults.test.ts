// Each test has a server and worker processes of its own, and they wait for leases side by side.
import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { postgresQueue } from 'one-track-postgres';
import pg from 'pg';
import { describe, test } from 'vitest';
import { sql, startPostgres } from '../support/postgres-server.js';
import { EMPTY } from './support.js';

const JOBS = 2000;
const JOBS_PER_TRANSACTION = 20;
const WORKER = fileURLToPath(new URL('worker.js', import.meta.url));

async function setUp({ expect, onTestFinished }) {
  const server = await startPostgres();
  const pool = new pg.Pool({ connectionString: server.url }).on('error', () => {});
  pool.on('connect', (client) => client.on('error', () => {}));
  const queue = postgresQueue(pool, { name: 'shop' });
  const workers = [];
  const events = [];
  const changes = new EventEmitter().setMaxListeners(0);
  const confirmed = [];
  const rolledBack = [];
  onTestFinished(async () => {
    for (const worker of workers) worker.kill('SIGKILL');
    await queue.close();
    await pool.end();
    await server.stop();
  });

  const seen = (event, worker) =>
    events.filter((it) => it.event === event && (!worker || it.worker === worker));

  async function until(condition) {
    while (!condition()) await once(changes, 'change');
  }

  /** Starts workers, which all make their first use of the queue at the same moment. */
  async function startWorkers(count) {
    const started = Array.from({ length: count }, () => {
      const env = { ...process.env, DATABASE_URL: server.url };
      const worker = spawn(process.execPath, [WORKER], { env, stdio: ['pipe', 'pipe', 'inherit'] });
      createInterface(worker.stdout).on('line', (line) => {
        events.push({ worker, ...JSON.parse(line) });
        changes.emit('change');
      });
      worker.on('exit', (code) => code && changes.emit('error', new Error('A worker crashed')));
      return worker;
    });
    workers.push(...started);
    await until(() => started.every((worker) => seen('loaded', worker).length > 0));
    for (const worker of started) worker.stdin.write('go');
    await until(() => started.every((worker) => seen('ready', worker).length > 0));
    return started;
  }

  async function transact(number) {
    const ids = Array.from({ length: JOBS_PER_TRANSACTION }, (_, n) => `${number}-${n}`);
    const db = await pool.connect();
    try {
      await db.query('BEGIN');
      for (const [n, id] of ids.entries()) {
        await queue.enqueue('POST', '/job', {}, { isFlaky: n === 0 }, { id, db });
      }
      const isKept = number % 10 !== 0;
      await db.query(isKept ? 'COMMIT' : 'ROLLBACK');
      (isKept ? confirmed : rolledBack).push(...ids);
      db.release();
    } catch (error) {
      db.release(true);
      throw error;
    }
  }

  /** Commits 2,000 jobs and rolls others back. Each fault comes after an equal share of them has run. */
  async function produce(...faults) {
    async function inject() {
      for (const [index, fault] of faults.entries()) {
        await until(() => seen('done').length >= (JOBS * (index + 1)) / (faults.length + 2));
        await fault();
      }
    }
    async function commitAll() {
      for (let number = 0; confirmed.length < JOBS; number++) {
        await transact(number).catch(() => sleep(50));
      }
    }
    await Promise.all([inject(), commitAll()]);
  }

  /** Has a worker take a job that it will hold. */
  async function hold(id, status) {
    await queue.enqueue('POST', '/hold', {}, { status }, { id });
    await until(() => seen('holding').some((it) => it.id === id));
    return seen('holding').find((it) => it.id === id).worker;
  }

  async function expectAllDone() {
    await expect.poll(() => queue.stats(), { timeout: 90_000, interval: 250 }).toEqual(EMPTY);
    const missing = (done) => confirmed.filter((id) => !done.has(id));
    const done = () => new Set(seen('done').map(({ id }) => id));
    await expect.poll(() => missing(done()), { timeout: 10_000 }).toEqual([]);
    expect(confirmed).toHaveLength(JOBS);
    expect(rolledBack.length).toBeGreaterThan(0);
    const ran = done();
    expect(rolledBack.filter((id) => ran.has(id))).toEqual([]);
    expect(workers.filter(({ exitCode }) => exitCode !== null)).toEqual([]);
  }

  return { server, queue, seen, until, startWorkers, produce, hold, expectAllDone };
}

const TERMINATE = `SELECT pg_terminate_backend(pid) FROM pg_stat_activity
  WHERE backend_type = 'client backend' AND pid <> pg_backend_pid()`;

describe.concurrent('no confirmed job is lost, and no rolled-back job runs', {
  timeout: 180_000,
}, () => {
  test("kill -9 of workers, whose jobs run again within a minute, unlike a live worker's", async (context) => {
    const { seen, until, startWorkers, produce, hold, expectAllDone } = await setUp(context);
    const [survivor] = await startWorkers(1);
    await hold('long');
    const victims = await startWorkers(2);
    let orphan = 0;
    while ((await hold(`held-${orphan}`)) === survivor) orphan++;
    let killedAt = 0;
    const kills = victims.map((victim) => () => {
      victim.kill('SIGKILL');
      killedAt ||= Date.now();
    });
    await produce(...kills);
    await until(() => seen('holding', survivor).some(({ id }) => id === `held-${orphan}`));
    context.expect(Date.now() - killedAt).toBeLessThan(60_000);
    // The long job has outlived a lease by now.
    const repeated = seen('holding').filter(({ attempt }) => attempt > 1);
    context.expect(repeated.map(({ id }) => id)).toEqual([`held-${orphan}`]);
    survivor.kill('SIGUSR2');
    await expectAllDone();
  });

  test('an immediate stop and restart of the server', async (context) => {
    const { server, seen, until, startWorkers, produce, expectAllDone } = await setUp(context);
    const workers = await startWorkers(2);
    async function outage() {
      await server.kill();
      await until(() => workers.every((worker) => seen('error', worker).length > 0));
      await server.start();
    }
    await produce(outage, server.restart);
    await expectAllDone();
    context
      .expect(JSON.stringify(seen('error').map(({ message }) => message)))
      .not.toContain(server.password);
  });

  test('terminated connections, after which the workers listen again', async (context) => {
    const { server, startWorkers, produce, expectAllDone } = await setUp(context);
    await startWorkers(2);
    await produce(...Array(6).fill(() => sql(server.url, TERMINATE)));
    await expectAllDone();
    await sql(server.url, "ALTER SYSTEM SET log_statement = 'all'");
    await sql(server.url, 'SELECT pg_reload_conf()');
    const listens = () => server.log().match(/statement: LISTEN/g)?.length ?? 0;
    await context.expect.poll(server.log, { timeout: 20_000 }).toContain('"log_statement" changed');
    await sql(server.url, TERMINATE);
    await context.expect.poll(listens, { timeout: 20_000 }).toBeGreaterThanOrEqual(2);
  });

  test('a frozen worker wakes after its jobs went to another, and changes none of them', async (context) => {
    const { queue, seen, until, startWorkers, produce, hold, expectAllDone } = await setUp(context);
    const [frozen] = await startWorkers(1);
    await Promise.all([hold('done'), hold('retry', 429), hold('dead', 422)]);
    const [other] = await startWorkers(1);
    await produce(() => frozen.kill('SIGSTOP'));
    await until(() => seen('holding', other).length === 3);
    frozen.kill('SIGUSR2');
    frozen.kill('SIGCONT');
    await until(() => seen('released', frozen).length === 3);
    // Once it has run a later job to its end, it has also tried to record these outcomes.
    const before = seen('done', frozen).length;
    while (seen('done', frozen).length < before + 20) {
      await queue.enqueue('POST', '/job', {}, {});
      await sleep(10);
    }
    const stillHeld = { waiting: 0, active: 3, dead: 0 };
    await context.expect.poll(() => queue.stats(), { timeout: 60_000 }).toEqual(stillHeld);
    context.expect(seen('holding')).toHaveLength(6);
    other.kill('SIGUSR2');
    await expectAllDone();
  });

  test('a frozen worker aborts the handler whose job it has lost', async (context) => {
    const { seen, until, startWorkers, hold } = await setUp(context);
    await startWorkers(2);
    const frozen = await hold('lost');
    frozen.kill('SIGSTOP');
    await until(() => seen('holding').length === 2);
    frozen.kill('SIGCONT');
    await until(() => seen('aborted').length > 0);
    context.expect(seen('aborted', frozen)).toMatchObject([{ id: 'lost' }]);
  });

  test('eight processes start at once on an empty database, and each job runs once', async (context) => {
    const { seen, startWorkers, produce, expectAllDone } = await setUp(context);
    await startWorkers(8);
    await produce();
    await expectAllDone();
    context.expect(seen('done')).toHaveLength(JOBS);
    context.expect(seen('error').map(({ message }) => message)).toEqual([]);
  });
});
