import { inspect } from 'node:util';
import { RouteError } from 'one-track';
import { client } from 'one-track-nats';
import { expect, test } from 'vitest';
import { DEAD, eventually, failureOf, JOBS, lettersOf, setUp } from './support.js';

const refuse = (message, options?) => () => Promise.reject(new RouteError(422, message, options));

test('there are none before anything has run, and listing makes no stream', async () => {
  const { mail, manager } = await setUp();
  expect(await mail.deadLetters()).toEqual([]);
  expect(await manager.streams.names().next()).toEqual([]);
});

test('a letter is listed without credentials, and retried with them under its old id', async () => {
  const { mail, router, work, queued } = await setUp();
  const headers = { authorization: 'Bearer hunter-1', 'x-api-key': 'hunter-2', 'x-trace': 't' };
  const body = { author: 'Zoë', login: { password: 'hunter-3' } };
  const seen = [];
  let isMended = false;
  router.POST('/send', (_params, given, content, { id, attempt, querystring }) => {
    if (!isMended) throw new Error('hunter-1 has expired');
    seen.push({ given, content, id, attempt, querystring });
  });
  await work({ attempts: 2 });
  await mail.enqueue('POST', '/send?n=1&access_token=hunter-4', headers, body, { id: 'order-7' });

  const [letter] = await lettersOf(mail);
  expect(letter).toEqual({
    sequence: 1,
    failedAt: expect.stringMatching(/^\d{4}-.*Z$/),
    status: 500,
    reason: 'Error: [redacted] has expired',
    attempts: 2,
    id: 'order-7',
    method: 'POST',
    path: '/send?n=1&access_token=[redacted]',
    headers: { authorization: '[redacted]', 'x-api-key': '[redacted]', 'x-trace': 't' },
    body: { author: 'Zoë', login: { password: '[redacted]' } },
  });
  expect(inspect(letter, { showHidden: true, depth: null })).not.toContain('hunter');

  isMended = true;
  await mail.retry(JSON.parse(JSON.stringify(letter)));
  await eventually(queued).toBe(0);
  const querystring = 'n=1&access_token=hunter-4';
  expect(seen).toEqual([{ given: headers, content: body, id: 'order-7', attempt: 1, querystring }]);
  expect(await mail.deadLetters()).toEqual([]);
});

test('a letter is retried once, however often that is asked, and may die again', async () => {
  const { mail, router, work, queued } = await setUp();
  let runs = 0;
  router.POST('/', () => refuse(`run ${++runs}`)());
  await work();
  await mail.enqueue('POST', '/');
  const [first] = await lettersOf(mail);
  await Promise.allSettled([mail.retry(first), mail.retry(first), mail.retry(first)]);
  expect(await failureOf(mail.retry(first))).toMatchObject({ code: 404 });
  await eventually(queued).toBe(0);
  const letters = await mail.deadLetters();
  expect(letters).toMatchObject([{ id: first.id, reason: 'run 2' }]);
  await mail.retry(letters[0]);
  await eventually(() => mail.deadLetters()).toMatchObject([{ id: first.id, reason: 'run 3' }]);
});

test('letters are paged and discarded, and only by their own service', async () => {
  const { nc, mail, router, work } = await setUp();
  router.POST('/:n', refuse('No', { details: [{ path: 'to' }] }));
  await work({ concurrency: 1 });
  for (const n of [1, 2, 3, 4]) await mail.enqueue('POST', `/${n}`);
  const letters = await lettersOf(mail, 4);
  expect(letters[0].reason).toBe('No: [{"path":"to"}]');
  await mail.discard(letters[1]);
  expect(await mail.deadLetters({ after: 1, limit: 1 })).toEqual([letters[2]]);
  const other = client(nc, { name: 'other' });
  expect(await failureOf(other.discard(letters[0]))).toMatchObject({ code: 404 });
  const stale = { sequence: 1, failedAt: letters[3].failedAt };
  expect(await failureOf(mail.discard(stale))).toMatchObject({ code: 404 });
  expect(await mail.deadLetters()).toHaveLength(3);
});

test('an unreadable job is kept byte for byte, and a newer one is tried again first', async () => {
  const { mail, manager, work } = await setUp();
  await work({ attempts: 3, concurrency: 1 });
  const jobs = ['{"password":"hunter', '', '{"v":1,"method":"GET","path":"/"}', '{"v":2}'];
  for (const job of jobs) await manager.jetstream().publish(JOBS.subject, job);
  const letters = await lettersOf(mail, 4);
  expect(letters.map(({ status, attempts, reason }) => [status, attempts, reason])).toEqual([
    [400, 1, 'The message is unreadable: it is not JSON in UTF-8'],
    [400, 1, 'The message is unreadable: it is not JSON in UTF-8'],
    [400, 1, 'The message is unreadable: "id" must be text of 1 to 255 bytes'],
    [505, 3, 'The message has version 2, and this release reads up to version 1'],
  ]);
  for (const { sequence: seq } of letters) {
    expect((await manager.streams.getMessage(DEAD.stream, { seq })).string()).toBe(jobs[seq - 1]);
  }
});

test('the largest job that enqueue takes has room for the longest reason', async () => {
  const { nc, mail, router, work } = await setUp();
  const sizes = [];
  router.POST('/', (_params, _headers, body) => {
    sizes.push(body.length);
    return refuse(`\r\nNats-Rollup: all ${'世'.repeat(100_000)}`)();
  });
  await work();
  const envelope = '{"v":1,"id":"a","method":"POST","path":"/","body":""}';
  const room = nc.info.max_payload - 4096 - envelope.length;
  const enqueue = (size) => mail.enqueue('POST', '/', undefined, 'x'.repeat(size), { id: 'a' });
  expect(await failureOf(enqueue(room + 1))).toMatchObject({ code: 413 });
  await enqueue(room);
  const [letter] = await lettersOf(mail);
  expect(letter.reason).toMatch(/^\r\nNats-Rollup: all 世{300}/);
  await mail.retry(letter);
  await eventually(() => sizes).toEqual([room, room]);
});

test("another client's job that fills the size limit is kept whole, and can be retried", async () => {
  const { nc, mail, manager, router, work, errors } = await setUp({ max_payload: 8192 });
  let runs = 0;
  router.POST('/', () => (++runs === 1 ? refuse('Not today')() : undefined));
  await work();
  const job = '{"v":1,"id":"a","method":"POST","path":"/"}'.padEnd(8192);
  await nc.request(JOBS.subject, job, { timeout: 10_000 });
  const [letter] = await lettersOf(mail);
  expect(letter).toMatchObject({ id: 'a', reason: expect.stringContaining('onError') });
  expect(errors.join()).toContain('no room for the reason: Not today');
  expect((await manager.streams.getMessage(DEAD.stream, { seq: 1 })).string()).toBe(job);
  await mail.retry(letter);
  await eventually(() => runs).toBe(2);
});

test.for([-1, 2])(
  'a job stays queued while its letter cannot be stored, with max_deliver %i',
  async (max_deliver) => {
    const { mail, manager, router, work, errors, queued } = await setUp();
    router.POST('/', refuse('No'));
    await mail.enqueue('POST', '/');
    await manager.streams.update(DEAD.stream, { max_msg_size: 1 });
    const config = { durable_name: 'workers', ack_policy: 'explicit', max_deliver };
    await manager.consumers.add(JOBS.stream, config);
    // Uses up a delivery, so that with max_deliver 2 the worker gets the last.
    (await (await manager.jetstream().consumers.get(JOBS.stream, 'workers')).next()).nak();
    await work({ attempts: 1 });
    await eventually(() => errors.join()).toContain('stays queued');
    expect(await queued()).toBe(1);
    await manager.streams.update(DEAD.stream, { max_msg_size: -1 });
    await eventually(queued).toBe(0);
    expect(await mail.deadLetters()).toMatchObject([{ path: '/' }]);
  },
);

test('a letter stays while its job cannot be queued again', async () => {
  const { mail, router, work } = await setUp();
  router.POST('/', refuse('No'));
  const worker = await work({ retention: { maxJobs: 1 } });
  await mail.enqueue('POST', '/');
  const [letter] = await lettersOf(mail);
  await worker.stop();
  await mail.enqueue('POST', '/filler');
  expect(await failureOf(mail.retry(letter))).toMatchObject({ code: 507 });
  expect(await mail.deadLetters()).toEqual([letter]);
});
