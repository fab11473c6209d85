// The Postgres queue beside pg-boss driven by hand and graphile-worker, on a server of its own.
// --rounds N sets how long it runs, --jobs N the jobs in a round, and --backlog N the longest queue.
// --only rate, workers, idle or backlog runs one part.
import assert from 'node:assert/strict';
import { cpus } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import pg from 'pg';
import { sql, startPostgres } from '../../test/support/postgres-server.js';
import { interleave, startContender } from '../support/contenders.js';
import { figure, median, printTable, ratio, summary } from '../support/report.js';
import { QUEUES } from './queues.js';

const OURS = 'one-track';
const DAY = 24 * 3600 * 1000;

const { values } = parseArgs({
  options: {
    rounds: { type: 'string', default: '5' },
    jobs: { type: 'string', default: '10000' },
    backlog: { type: 'string', default: '1000000' },
    only: { type: 'string' },
  },
});
const [rounds, jobs, backlog] = ['rounds', 'jobs', 'backlog'].map((name) => {
  if (!/^[1-9]\d*$/.test(values[name])) throw new Error(`--${name} takes a number from 1`);
  return Number(values[name]);
});

// Commits wait for the disk, as they do in production.
const server = await startPostgres({ fsync: 'on', shared_buffers: '512MB', max_wal_size: '4GB' });

/** A contender's queue in a new database, with worker processes that are not yet working. */
async function prepare(name, processes = 1) {
  const url = await server.database();
  const queue = await QUEUES[name](url);
  const script = new URL('worker.js', import.meta.url);
  const starting = Array.from({ length: processes }, () => startContender(script, [name, url]));
  const workers = await Promise.all(starting);
  return {
    url,
    workers,
    /** Adds jobs, and does what autovacuum would do within a minute, so that it disturbs no round. */
    async fill(count, options) {
      await queue.fill(count, options);
      await sql(url, 'VACUUM ANALYZE');
    },
    stop() {
      for (const worker of workers) worker.stop();
      return queue.close();
    },
  };
}

/** Lets the workers run. Gives their jobs a second, and checks that each of `count` jobs ran once. */
async function rate(workers, settings, count) {
  const results = await Promise.all(workers.map((worker) => worker.round(settings)));
  const done = results.flatMap((result) => result.done);
  if (count) assert.deepEqual([done.length, new Set(done).size], [count, count]);
  const first = Math.min(...results.map(({ from }) => from));
  const last = Math.max(...results.map(({ to }) => to));
  return (done.length / (last - first)) * 1000;
}

async function emptyHandler() {
  const names = Object.keys(QUEUES);
  const contenders = await Promise.all(names.map((name) => prepare(name)));
  const rows = [];
  for (const concurrency of [10, 100]) {
    const count = concurrency === 10 ? Math.ceil(jobs / 4) : jobs;
    const measures = contenders.map(({ fill, workers }, index) => [
      names[index],
      () => fill(count).then(() => rate(workers, { concurrency, limit: count }, count)),
    ]);
    const samples = await interleave(Object.fromEntries(measures), { rounds });
    const ratios = names.slice(1).map((name) => ratio(samples[OURS], samples[name]));
    rows.push([concurrency, ...names.map((name) => summary(samples[name])), ...ratios]);
  }
  for (const { stop } of contenders) await stop();
  printTable(
    'Jobs a second, one worker, an empty handler',
    ['concurrency or batch', ...names, ...names.slice(1).map((name) => `ours ÷ ${name}`)],
    rows,
  );
}

/** How many of the machine's cores are busy in the middle of a round that begins now. */
async function busyCores() {
  const busyTime = () => cpus().reduce((sum, { times }) => sum + times.user + times.sys, 0);
  await sleep(200);
  const [before, from] = [busyTime(), performance.now()];
  await sleep(500);
  return (busyTime() - before) / (performance.now() - from);
}

// The server shares the machine with the workers, so the table shows when the cores are the limit.
async function moreWorkers() {
  const { fill, workers, stop } = await prepare(OURS, 4);
  async function measure(size, concurrency) {
    const count = Math.ceil(jobs / 125) * concurrency * size;
    await fill(count);
    const cores = busyCores();
    const perSecond = await rate(workers.slice(0, size), { concurrency, wait: 10 }, count);
    return { perSecond, cores: await cores };
  }
  const rows = [];
  for (const concurrency of [1, 10]) {
    const measures = { one: () => measure(1, concurrency), four: () => measure(4, concurrency) };
    const samples = await interleave(measures, { rounds });
    const [one, four] = [samples.one, samples.four].map((all) => all.map((it) => it.perSecond));
    const cores = figure(median(samples.four.map((it) => it.cores)));
    rows.push([concurrency, summary(one), summary(four), ratio(four, one), cores]);
  }
  await stop();
  printTable(
    'Jobs a second, a handler that waits 10 ms',
    ['concurrency', 'one worker', 'four workers', 'four ÷ one', 'cores busy with four'],
    rows,
  );
}

/** How many queries this process sends while `action` runs. */
async function countQueries(action) {
  const { query } = pg.Client.prototype;
  let count = 0;
  pg.Client.prototype.query = function counted(...args) {
    count++;
    return query.apply(this, args);
  };
  await action();
  pg.Client.prototype.query = query;
  return count;
}

async function idleWorker() {
  const queue = await QUEUES[OURS](await server.database());
  let onStart;
  await queue.work(() => onStart(performance.now()), 10);
  /** The milliseconds from a job's time, counted from the call of `enqueue`, to its start. */
  async function lateness(delay) {
    await sleep(50);
    const due = performance.now() + delay;
    const started = new Promise((resolve) => {
      onStart = resolve;
    });
    await queue.add({ n: 0 }, { delay });
    return (await started) - due;
  }
  const late = { 'a new job': [], 'a delayed job': [] };
  for (let n = 0; n < rounds * 10; n++) late['a new job'].push(await lateness(0));
  for (let n = 0; n < rounds * 2; n++) late['a delayed job'].push(await lateness(20 + n * 70));
  const seconds = rounds * 2;
  await sleep(200);
  const queries = await countQueries(() => sleep(seconds * 1000));
  await queue.close();
  printTable(
    `An idle worker, which makes ${figure(queries / seconds)} queries a second`,
    ['milliseconds until it starts', 'median', 'longest'],
    Object.entries(late).map(([job, ms]) => [job, figure(median(ms)), figure(Math.max(...ms))]),
  );
}

async function longQueue() {
  const count = Math.ceil(jobs / 2);
  // Each queue also holds the jobs that the rounds will take, and a batch more for each round.
  const taken = (count + 200) * (rounds + 1);
  const cases = {
    [`${figure(jobs)} waiting`]: (fill) => fill(jobs),
    [`${figure(backlog)} waiting`]: (fill) => fill(backlog + taken),
    [`${figure(backlog)} delayed`]: (fill) => fill(backlog, { delay: DAY }).then(() => fill(taken)),
  };
  const names = Object.keys(cases);
  const queues = await Promise.all(names.map(() => prepare(OURS)));
  await Promise.all(names.map((name, index) => cases[name](queues[index].fill)));
  await sql(server.url, 'CHECKPOINT');
  const measures = queues.map(({ fill, workers }, index) => [
    names[index],
    async () => {
      const result = await rate(workers, { concurrency: 100, limit: count });
      if (index === 0) await fill(count);
      return result;
    },
  ]);
  const samples = await interleave(Object.fromEntries(measures), { rounds });
  const rows = [];
  for (const [index, name] of names.entries()) {
    const { megabytes } = await queues[index].workers[0].round({ concurrency: 1, limit: 0 });
    await queues[index].stop();
    const share = ratio(samples[name], samples[names[0]]);
    rows.push([name, summary(samples[name]), share, figure(megabytes)]);
  }
  printTable(
    'Jobs a second by the length of the queue, concurrency 100',
    ['other jobs', 'jobs a second', 'against the shortest', "the worker's peak memory, MB"],
    rows,
  );
}

const PARTS = { rate: emptyHandler, workers: moreWorkers, idle: idleWorker, backlog: longQueue };
if (values.only && !PARTS[values.only]) throw new Error(`--only takes ${Object.keys(PARTS)}`);
for (const part of values.only ? [PARTS[values.only]] : Object.values(PARTS)) await part();
await server.stop();
