// Users have jobs and dead letters like those in fixtures/v1 and fixtures/v2. Never change these files.
import { readFileSync } from 'node:fs';
import { headers as createHeaders } from '@nats-io/transport-node';
import { RouteError } from 'one-track';
import { expect, onTestFinished, test, vi } from 'vitest';
import { DEAD, eventually, JOBS, lettersOf, setUp } from './support.js';

const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8');
const linesOf = (name) => fixture(name).trim().split(/\r?\n/);
const STORED_JOBS = linesOf('v1/jobs.jsonl');
const DELAYED_JOBS = linesOf('v2/jobs.jsonl');
const STORED_LETTER = JSON.parse(fixture('v1/dead-letter.json'));

const call = (id, method, path, headers, body) => ({ id, method, path, headers, body });
const CALLS = [
  call(
    'json',
    'POST',
    '/mail/zo%C3%AB?copy=1',
    { authorization: 'Bearer open', 'x-tag': ['a', 'b'] },
    { subject: 'Grüße 🚂', cc: null },
  ),
  call('text', 'POST', '/mail/text', undefined, '{"only":"text"}'),
  call('bytes', 'POST', '/mail/bytes', undefined, Uint8Array.of(0, 255, 254)),
  call('null', 'POST', '/mail/null', undefined, null),
  call('none', 'ORDER_PAID', '/mail/none', undefined, undefined),
];

async function recordingWorker() {
  const setting = await setUp();
  const seen = [];
  setting.router.ALL('/mail/:to', (_params, headers, body, { id, method, path, querystring }) => {
    seen.push(call(id, method, querystring ? `${path}?${querystring}` : path, headers, body));
  });
  await setting.work({ concurrency: 1 });
  return { ...setting, seen };
}

test.for([
  [1, STORED_JOBS],
  [2, DELAYED_JOBS],
])('version-%i jobs run', async ([, jobs]) => {
  const { manager, seen } = await recordingWorker();
  for (const job of jobs) await manager.jetstream().publish(JOBS.subject, job);
  await eventually(() => seen).toStrictEqual(
    CALLS.map((c) => ({ ...c, headers: c.headers ?? {} })),
  );
});

test('a version-1 dead letter is listed and retried', async () => {
  const { mail, manager, seen } = await recordingWorker();
  const headers = createHeaders();
  for (const [name, value] of Object.entries(STORED_LETTER.headers)) headers.set(name, value);
  await manager.jetstream().publish(STORED_LETTER.subject, STORED_LETTER.payload, { headers });
  const [letter] = await mail.deadLetters();
  expect(letter).toMatchObject({
    ...CALLS[0],
    headers: { authorization: '[redacted]', 'x-tag': ['a', 'b'] },
    status: 422,
    attempts: 1,
    reason: 'No mailbox: zoë',
  });
  await mail.retry(letter);
  await eventually(() => seen).toEqual([CALLS[0]]);
});

test('this release writes version 1, so that the last can read it during a deploy', async () => {
  const { mail, manager, router, work } = await setUp();
  for (const [index, { id, method, path, headers, body }] of CALLS.entries()) {
    await mail.enqueue(method, path, headers, body, { id });
    const stored = await manager.streams.getMessage(JOBS.stream, { seq: index + 1 });
    expect(stored.string()).toBe(STORED_JOBS[index]);
    expect(stored.header.toRecord()).toEqual({ 'Nats-Msg-Id': [id] });
  }
  router.ALL('/mail/:to', ({ to }) => Promise.reject(new RouteError(422, `No mailbox: ${to}`)));
  await work({ concurrency: 1 });
  await lettersOf(mail, CALLS.length);
  const stored = await manager.streams.getMessage(DEAD.stream, { seq: 1 });
  const headers = Object.fromEntries([...stored.header].map(([name, [value]]) => [name, value]));
  expect({ subject: stored.subject, headers, payload: stored.string() }).toEqual({
    ...STORED_LETTER,
    headers: { ...STORED_LETTER.headers, 'Nats-Msg-Id': expect.stringMatching(/^1:\d+$/) },
  });
});

test('only a job with a delay is written as version 2', async () => {
  const { mail, manager } = await setUp();
  const now = vi.spyOn(Date, 'now').mockReturnValue(Date.UTC(2026, 0, 1));
  onTestFinished(() => now.mockRestore());
  const read = async (seq) => (await manager.streams.getMessage(JOBS.stream, { seq })).string();
  for (const [index, { id, method, path, headers, body }] of CALLS.entries()) {
    await mail.enqueue(method, path, headers, body, { id, delay: 60_000 });
    expect(await read(index + 1)).toBe(DELAYED_JOBS[index]);
  }
  await mail.enqueue('POST', '/', undefined, undefined, { id: 'now', delay: 0 });
  expect(await read(CALLS.length + 1)).toBe('{"v":1,"id":"now","method":"POST","path":"/"}');
});
