import assert from 'node:assert/strict';
import { connect } from '@nats-io/transport-node';
import { client } from 'one-track-nats';
import { interleave, startContender } from '../support/contenders.js';
import { figure, median, printTable, ratio, summary } from '../support/report.js';

const FLEETS = [1, 2, 4];
const CONCURRENCY = 10;
const WAIT_MS = 10;
const JOBS_PER_WORKER = 1000;
const BATCH = 100;

/** Fills the queue first, then times how long the workers take to empty it. */
async function jobsPerSecond(queue, workers) {
  const count = JOBS_PER_WORKER * workers.length;
  for (let sent = 0; sent < count; sent += BATCH) {
    await Promise.all(Array.from({ length: BATCH }, () => queue.enqueue('POST', '/wait')));
  }
  const results = await Promise.all(workers.map((worker) => worker.round()));
  const ids = results.flatMap(({ done }) => done);
  assert.deepEqual([ids.length, new Set(ids).size], [count, count], 'Each job must run once');
  const first = Math.min(...results.map(({ from }) => from));
  const last = Math.max(...results.map(({ to }) => to));
  return (count / (last - first)) * 1000;
}

export async function scaleJobs(url, rounds) {
  const nc = await connect({ servers: url });
  const queue = client(nc, { name: 'jobs' });
  const script = new URL('worker.js', import.meta.url);
  const args = [url, CONCURRENCY, WAIT_MS].map(String);
  const workers = await Promise.all(
    Array.from({ length: Math.max(...FLEETS) }, () => startContender(script, args)),
  );
  const measures = FLEETS.map((size) => [size, () => jobsPerSecond(queue, workers.slice(0, size))]);
  const samples = await interleave(Object.fromEntries(measures), { rounds });
  for (const worker of workers) worker.stop();
  await nc.close();

  const ceiling = (size) => (size * CONCURRENCY * 1000) / WAIT_MS;
  printTable(
    `NATS jobs a second, a handler that waits ${WAIT_MS} ms, concurrency ${CONCURRENCY}`,
    ['workers', 'jobs a second', 'against one worker', 'share of what the wait allows'],
    FLEETS.map((size) => [
      size,
      summary(samples[size]),
      ratio(samples[size], samples[1]),
      `${figure((100 * median(samples[size])) / ceiling(size))}%`,
    ]),
  );
}
