import { fork } from 'node:child_process';
import { on } from 'node:events';
import { describe, test } from 'vitest';
import { sql } from '../support/postgres-server.js';
import { useServer } from './support.js';

const server = useServer();

async function ready(worker) {
  for await (const [message] of on(worker, 'message')) if (message === 'ready') return;
}

// In Berlin, 02:30 is skipped on the first of these days, so it runs at the change. On the second it comes twice.
describe.concurrent('three workers make one job for each tick', { timeout: 120_000 }, () => {
  test.for([
    ['to daylight-saving time', '2030-03-31', '01:00'],
    ['from daylight-saving time', '2030-10-27', '00:30'],
  ])('across the change %s', async ([, day, expected], { expect, onTestFinished }) => {
    const url = await server.database();
    const jobs = [];
    const workers = [1, 2, 3].map(() => {
      const env = { ...process.env, DATABASE_URL: url };
      const worker = fork(new URL('scheduler.js', import.meta.url), { env, execArgv: [] });
      onTestFinished(() => void worker.kill('SIGKILL'));
      return worker.on('message', (id) => id === 'ready' || jobs.push(id));
    });
    const tellAll = (message) => Promise.all(workers.map((it) => it.send(message) && ready(it)));
    await Promise.all(workers.map(ready));

    for (const time of ['00:30', '01:00', '01:30']) {
      const instant = Date.parse(`${day}T${time}Z`);
      await tellAll({ shift: instant - 500 - Date.now() });
      const hasPassed = () => jobs.some((id) => Date.parse(id.split(' ')[2]) > instant);
      await expect.poll(hasPassed, { timeout: 30_000 }).toBe(true);
      await tellAll({});
    }

    const rows = await sql(url, "SELECT (data->>'job')::json->>'id' AS id FROM one_track.job");
    for (const ids of [jobs, rows.map(({ id }) => id)]) {
      expect(ids).toEqual([...new Set(ids)]);
      const nightly = ids.filter((id) => id.includes('/night'));
      expect(nightly).toEqual([`POST /night ${day}T${expected}:00.000Z`]);
    }
  });
});
