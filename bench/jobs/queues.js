// The contenders. Each can `fill` its queue with jobs, and `work` on them until the function that it
// resolves with is called. A handler gets the job's number.
import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from '../../test/support/postgres-server.js';

const NAME = 'bench';
const numbers = (count) => Array.from({ length: count }, (_, n) => ({ n }));

async function oneTrack(url) {
  const { default: RouteManager } = await import('one-track');
  const { postgresQueue } = await import('one-track-postgres');
  const queue = postgresQueue(url, { name: NAME });
  await queue.stats();
  const add = (body, options) => queue.enqueue('POST', '/job', {}, body, options);
  return {
    add,
    close: queue.close,
    // One job is enqueued, and the server copies its row, as a million enqueues would take minutes.
    async fill(count, { delay } = {}) {
      await add({ n: -1 }, { delay });
      await sql(
        url,
        `WITH model AS (DELETE FROM one_track.job WHERE data->>'job' LIKE '%"n":-1%' RETURNING *)
        INSERT INTO one_track.job (name, data, created_on, ${COPIED})
        SELECT name, jsonb_build_object('job', replace(data->>'job', '"n":-1', '"n":' || n)),
          clock_timestamp(), ${COPIED}
        FROM model, generate_series(0, $1 - 1) AS n`,
        [count],
      );
    },
    async work(handler, concurrency) {
      const router = new RouteManager().POST('/job', (_params, _headers, { n }) => handler(n));
      const worker = await queue.work(router, { concurrency });
      return () => worker.stop();
    },
  };
}

const COPIED = `priority, start_after, keep_until, retry_limit, expire_seconds, deletion_seconds,
  heartbeat_seconds, policy`;

async function pgBoss(url) {
  const { PgBoss } = await import('pg-boss');
  const boss = await new PgBoss({ connectionString: url, schedule: false }).start();
  await boss.createQueue(NAME);
  return {
    close: () => boss.stop(),
    async fill(count) {
      const jobs = numbers(count).map((data) => ({ data }));
      await boss.insert(NAME, jobs);
    },
    async work(handler, batchSize) {
      let isStopped = false;
      async function loop() {
        while (!isStopped) {
          const jobs = await boss.fetch(NAME, { batchSize });
          await Promise.all(jobs.map(({ data }) => handler(data.n)));
          const ids = jobs.map(({ id }) => id);
          await (ids.length > 0 ? boss.complete(NAME, ids) : sleep(10));
        }
      }
      const ended = loop();
      return () => {
        isStopped = true;
        return ended;
      };
    },
  };
}

async function graphileWorker(connectionString) {
  const { Logger, makeWorkerUtils, run } = await import('graphile-worker');
  const logger = new Logger(() => () => {});
  const utils = await makeWorkerUtils({ connectionString, logger });
  await utils.migrate();
  return {
    close: () => utils.release(),
    fill: (count) =>
      utils.addJobs(numbers(count).map((payload) => ({ identifier: NAME, payload }))),
    async work(handler, concurrency) {
      // The batching that its page on performance uses.
      const batching = {
        localQueue: { size: 500 },
        completeJobBatchDelay: 0,
        failJobBatchDelay: 0,
      };
      const runner = await run({
        taskList: { [NAME]: ({ n }) => handler(n) },
        noHandleSignals: true,
        logger,
        preset: {
          worker: { connectionString, concurrentJobs: concurrency, maxPoolSize: 25, ...batching },
        },
      });
      return () => runner.stop();
    },
  };
}

export const QUEUES = {
  'one-track': oneTrack,
  'pg-boss by hand': pgBoss,
  'graphile-worker': graphileWorker,
};
