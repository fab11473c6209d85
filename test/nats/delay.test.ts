import { setTimeout as sleep } from 'node:timers/promises';
import { RouteError } from 'one-track';
import { client } from 'one-track-nats';
import { describe, expect, test } from '../support/concurrent.js';
import * as released from './fixtures/nats-1.0.0.min.js';
import { catchWarnings, eventually, JOBS, lettersOf, NAME, setUp, times } from './support.js';

/** Queues a job that carries the time before which it must not run. */
const later = (mail, delay, path = '/') =>
  mail.enqueue('POST', path, {}, Date.now() + delay, { delay });

/** Adds a route for such jobs, and returns the runs that it notes. */
function recordRuns(router) {
  const runs = [];
  router.POST('/', (_params, _headers, due, { id, attempt }) => {
    runs.push({ id, attempt, isEarly: Date.now() < due });
  });
  return runs;
}

const ON_TIME = { attempt: 1, isEarly: false };

test('10,000 delayed jobs across a restart: none early, none lost, all on attempt 1', async () => {
  const { server, nc, router, work, queued, announced } = await setUp();
  const mail = client(nc, { name: NAME, timeout: 60_000 });
  const runs = recordRuns(router);
  const options = { attempts: 1, concurrency: 50 };
  const worker = await work(options);
  const ids = [];
  while (ids.length < 10_000) {
    // However far the worker has fallen behind, it receives the last jobs before they are due.
    if (ids.length === 9800)
      await eventually(() => mail.stats(), 120_000).toMatchObject({ waiting: 0 });
    // Some are due at once, and the last ones well after the restart.
    for (const { id } of await times(200, (n) => later(mail, 1 + n * 40))) ids.push(id);
  }
  await eventually(() => mail.stats()).toMatchObject({ waiting: 0 });
  // A delivery that is on its way when the server stops costs an attempt, with or without a delay.
  await worker.stop();
  await server.kill('SIGTERM');
  await server.start();
  expect((await mail.stats()).active).toBeGreaterThan(0);
  await work(options);
  await expect.poll(queued, { timeout: 120_000, interval: 250 }).toBe(0);
  expect(runs.filter(({ attempt, isEarly }) => attempt !== 1 || isEarly)).toEqual([]);
  expect(new Set(runs.map(({ id }) => id))).toEqual(new Set(ids));
  expect(announced).toEqual([]);
}, 180_000);

test('a job without a delay does not wait behind 10,000 that have one', async () => {
  const { server, nc, router, work } = await setUp();
  const mail = client(nc, { name: NAME, timeout: 60_000 });
  const runs = recordRuns(router);
  for (let sent = 0; sent < 10_000; sent += 500) await times(500, () => later(mail, 3_600_000));
  const first = await later(mail, 0);
  await work({ attempts: 1 });
  await eventually(() => runs, 60_000).toEqual([{ id: first.id, ...ON_TIME }]);

  await server.kill();
  await server.start();
  const second = await later(mail, 0);
  await eventually(() => runs.at(-1), 60_000).toEqual({ id: second.id, ...ON_TIME });
  await eventually(() => mail.stats(), 60_000).toEqual({ waiting: 0, active: 10_000, dead: 0 });
  expect(runs.filter(({ isEarly }) => isEarly)).toEqual([]);
}, 180_000);

test('a delayed job has all its attempts, and a retry of its letter runs at once', async () => {
  const { mail, router, work } = await setUp();
  const attempts = [];
  router.POST('/', (_params, _headers, _body, { attempt }) => {
    if (attempts.push(attempt) <= 3) throw new RouteError(429);
  });
  await work({ attempts: 3 });
  const { id } = await later(mail, 100);
  const [letter] = await lettersOf(mail);
  expect(letter).toMatchObject({ id, attempts: 3, status: 429 });
  await mail.retry(letter);
  await eventually(() => attempts).toEqual([1, 2, 3, 1]);
});

test.for([{ maxJobs: 5 }, { maxBytes: 1100 }])(
  'delayed jobs that fill a stream with %j still run',
  async (retention) => {
    const { mail, router, work, errors, queued } = await setUp();
    const runs = recordRuns(router);
    await work({ attempts: 1, retention });
    const outcomes = await times(6, () => later(mail, 500).catch(({ code }) => code));
    expect(outcomes).toContain(507);
    await eventually(queued).toBe(0);
    expect(runs).toMatchObject(outcomes.filter(({ id }) => id).map(() => ON_TIME));
    expect(errors).toEqual([]);
  },
);

test("an operator's max_deliver does not strand a job that is delivered too early", async () => {
  const { mail, manager, router, work, queued } = await setUp();
  catchWarnings();
  const runs = recordRuns(router);
  await later(mail, 1000);
  await manager.consumers.add(JOBS.stream, {
    durable_name: 'workers',
    ack_policy: 'explicit',
    max_deliver: 2,
  });
  (await (await manager.jetstream().consumers.get(JOBS.stream, 'workers')).next()).nak();
  await work();
  await eventually(queued).toBe(0);
  expect(runs).toMatchObject([ON_TIME]);
});

describe('beside release 1.0.0', () => {
  test('its worker never runs a delayed job, and costs it no attempt', async () => {
    const { nc, mail, manager, router, work, queued } = await setUp();
    const runs = recordRuns(router);
    const old = await released.work(router, nc, { name: NAME, attempts: 1000, backoff: [20] });
    const delayed = await later(mail, 1500);
    const plain = await later(mail, 0);
    const deliveries = async () =>
      (await manager.consumers.info(JOBS.stream, 'workers')).delivered.consumer_seq;
    await eventually(deliveries).toBeGreaterThan(4);
    await old.stop();
    expect(runs).toEqual([{ id: plain.id, ...ON_TIME }]);
    await work({ attempts: 1 });
    await eventually(queued).toBe(0);
    expect(runs.slice(1)).toEqual([{ id: delayed.id, ...ON_TIME }]);
  });

  test('a delayed job that its worker gave up keeps its time when it is retried', async () => {
    const { nc, mail, router, work, queued } = await setUp();
    const runs = recordRuns(router);
    const old = await released.work(router, nc, { name: NAME, attempts: 1 });
    await later(mail, 2000);
    const [letter] = await lettersOf(mail);
    expect(letter.status).toBe(505);
    await old.stop();
    await mail.retry(letter);
    await work();
    await eventually(queued).toBe(0);
    expect(runs).toMatchObject([ON_TIME]);
  });

  test('the streams that it wrote open whole, with waiting, retried and dead jobs', async () => {
    const { server, nc, mail, router, work, queued } = await setUp();
    const old = released.client(nc, { name: NAME });
    const seen = {};
    let isMended = false;
    router.POST('/:status', ({ status }, headers, body, { id, attempt }) => {
      if (!isMended) throw new RouteError(Number(status));
      seen[id] = { headers, body, attempt };
    });
    const enqueue = (id, status) =>
      old.enqueue('POST', `/${status}`, { cookie: id }, { id }, { id });
    await enqueue('dead', 422);
    await enqueue('retried', 429);
    const worker = await released.work(router, nc, { name: NAME, attempts: 100, backoff: [2000] });
    const letters = await lettersOf(old);
    await worker.stop();
    await enqueue('waiting', 500);
    await server.kill('SIGTERM');
    await server.start();

    expect(await mail.deadLetters()).toEqual(letters);
    expect(await mail.stats()).toEqual({ waiting: 1, active: 1, dead: 1 });
    isMended = true;
    await mail.retry(letters[0]);
    await work({ attempts: 100 });
    await eventually(queued).toBe(0);
    const whole = (id, attempt) => ({ headers: { cookie: id }, body: { id }, attempt });
    expect(seen).toEqual({
      dead: whole('dead', 1),
      retried: whole('retried', 2),
      waiting: whole('waiting', 1),
    });
  });
});

test('a job runs when it is due, although more delayed jobs keep arriving', async () => {
  const { nc, mail, router, work } = await setUp();
  const runs = recordRuns(router);
  // Each delayed -NAK puts off the server's one timer for redeliveries, so they must go in bursts.
  let bursts = 0;
  let endOfBurst: unknown;
  const publish = nc.publish.bind(nc);
  nc.publish = (subject, data, options) => {
    if (String(data).startsWith('-NAK {') && !endOfBurst) {
      bursts++;
      endOfBurst = setImmediate(() => {
        endOfBurst = undefined;
      });
    }
    publish(subject, data, options);
  };
  await work();
  const startedAt = performance.now();
  const { id } = await later(mail, 500);
  for (; runs.length === 0; await sleep(1)) await later(mail, 3_600_000);
  expect(runs).toEqual([{ id, ...ON_TIME }]);
  expect(bursts).toBeLessThan(2 + (performance.now() - startedAt) / 50);
});
