// The fixture holds rows that release 1.2 wrote. Never change it: every later release must read them.
import { readFileSync } from 'node:fs';
import RouteManager, { RouteError } from 'one-track';
import { expect, test } from 'vitest';
import { sql } from '../support/postgres-server.js';
import { add, EMPTY, openQueue, useServer } from './support.js';

const server = useServer();
const ROWS = JSON.parse(readFileSync(new URL('fixtures/v1-rows.json', import.meta.url), 'utf8'));
const CREDENTIALS = { authorization: 'Bearer abc' };

/** A queue that holds the fixture's rows, as if their jobs had all just become due. */
async function restore() {
  const url = await server.database();
  const queue = openQueue(url);
  await queue.stats();
  const now = new Date();
  const rows = ROWS.map((row) => ({
    ...row,
    start_after: now,
    completed_on: row.completed_on && now,
  }));
  const columns = Object.keys(rows[0]).join();
  await sql(
    url,
    `INSERT INTO one_track.job (${columns})
    SELECT ${columns} FROM json_populate_recordset(NULL::one_track.job, $1)`,
    [JSON.stringify(rows)],
  );
  return queue;
}

async function drainJobs(queue) {
  const jobs = {};
  const router = new RouteManager().POST('/job', (_params, headers, body, ctx) => {
    jobs[ctx.id] = { headers, body, attempt: ctx.attempt, copy: ctx.query.copy };
  });
  await queue.drain(router);
  return jobs;
}

test('stored jobs run whole, and their ids are still known', async () => {
  const queue = await restore();
  expect(await queue.stats()).toEqual({ waiting: 4, active: 0, dead: 1 });
  for (const id of ['done', 'json']) {
    expect(await add(queue, 'again', { id })).toEqual({ id, duplicate: true });
  }
  expect(await drainJobs(queue)).toEqual({
    retried: { headers: {}, body: 'retried', attempt: 2 },
    json: {
      headers: { 'x-tags': ['a', 'b'] },
      body: { zebra: 'é🚂\0', a: [1, null] },
      attempt: 1,
      copy: '2',
    },
    bytes: {
      headers: { 'content-type': 'image/png' },
      body: new Uint8Array([0, 255, 128]),
      attempt: 1,
    },
    delayed: { headers: {}, attempt: 1 },
  });
});

test('a stored dead letter is listed, and is retried with its credentials', async () => {
  const queue = await restore();
  const letters = await queue.deadLetters();
  expect(letters).toEqual([
    {
      sequence: 1,
      failedAt: ROWS[1].data.failedAt,
      status: 422,
      reason: 'Kein Steuersatz für \0',
      attempts: 1,
      id: 'dead',
      method: 'POST',
      path: '/job?copy=2',
      headers: { authorization: '[redacted]' },
      body: { order: 1 },
    },
  ]);
  await queue.retry(letters[0]);
  const { dead } = await drainJobs(queue);
  expect(dead).toEqual({ headers: CREDENTIALS, body: { order: 1 }, attempt: 1, copy: '2' });
  expect(await queue.stats()).toEqual(EMPTY);
});

test('this release writes the same rows, so that workers of release 1.2 can read them', async () => {
  const url = await server.database();
  const queue = openQueue(url);
  await queue.enqueue('POST', '/job?copy=2', CREDENTIALS, { order: 1 }, { id: 'dead' });
  const reject = () => new RouteError(422, 'Kein Steuersatz für \0');
  await queue.drain(new RouteManager().POST('/job', reject), { onDeadLetter() {} });
  const [job, letter] = await sql(url, 'SELECT * FROM one_track.job ORDER BY name');
  const lasting = ({ name, id, state, data }) => ({ name, id, state, ...data, failedAt: '' });
  expect([job, letter].map(lasting)).toEqual(ROWS.slice(0, 2).map(lasting));
  const dueSecond = ({ priority, start_after }) => priority + Date.parse(start_after) / 1000;
  expect(dueSecond(job)).toBeCloseTo(dueSecond(ROWS[0]), -2);
});
