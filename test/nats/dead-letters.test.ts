import { inspect } from 'node:util';
import { RouteError } from 'one-track';
import { client } from 'one-track-nats';
import { catchLogs, expect, test } from '../support/concurrent.js';
import {
  DEAD,
  eventually,
  failureOf,
  gate,
  JOBS,
  lettersOf,
  limitedAccount,
  setUp,
  times,
} from './support.js';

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
  const jobs = ['{"password":"hunter', '', '{"v":1,"method":"GET","path":"/"}', '{"v":3}'];
  for (const job of jobs) await manager.jetstream().publish(JOBS.subject, job);
  const letters = await lettersOf(mail, 4);
  expect(letters.map(({ status, attempts, reason }) => [status, attempts, reason])).toEqual([
    [400, 1, 'The message is unreadable: it is not JSON in UTF-8'],
    [400, 1, 'The message is unreadable: it is not JSON in UTF-8'],
    [400, 1, 'The message is unreadable: "id" must be text of 1 to 255 bytes'],
    [505, 3, 'The message has version 3, and this release reads up to version 2'],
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

test('a worker that stops while a letter cannot be stored leaves the job in the queue', async () => {
  const { mail, manager, router, work, errors, queued } = await setUp();
  router.POST('/', refuse('No'));
  await mail.enqueue('POST', '/');
  await manager.streams.update(DEAD.stream, { max_msg_size: 1 });
  const worker = await work();
  await eventually(() => errors).toHaveLength(1);
  await worker.stop();
  expect([await queued(), errors.length]).toEqual([1, 1]);
});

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

test("a letter is announced to onDeadLetter, ready for retry, and by NATS's advisory", async () => {
  const { nc, mail, router, work, announced } = await setUp();
  const advisories = [];
  nc.subscribe(`$JS.EVENT.ADVISORY.CONSUMER.MSG_TERMINATED.${JOBS.stream}.workers`, {
    callback: (_error, message) => advisories.push(message.json()),
  });
  router.POST('/', () => Promise.reject(new RouteError(401)));
  await work();
  await mail.enqueue('POST', '/', { authorization: 'Bearer hunter-1' });
  await eventually(() => advisories).toMatchObject([{ stream_seq: 1, deliveries: 1 }]);
  expect(announced).toEqual(await mail.deadLetters());
  expect(announced).toMatchObject([{ status: 401, headers: { authorization: '[redacted]' } }]);
  await mail.retry(announced[0]);
  await eventually(() => announced).toHaveLength(2);
});

test('without onDeadLetter a letter is one line on the console, with no credential', async () => {
  const { mail, router, work } = await setUp();
  const logged = catchLogs();
  router.POST('/pay', refuse('hunter-1\nis wrong'));
  await work({ onDeadLetter: undefined });
  await mail.enqueue('POST', '/pay?token=hunter-1', {}, { card: 4242 }, { id: 'order-7' });
  await eventually(logged).toEqual([
    'A job of "mail" became dead letter 1: {"id":"order-7","method":"POST","path":"/pay",' +
      '"status":422,"attempts":1,"reason":"[redacted]\\nis wrong"}',
  ]);
});

test('an onDeadLetter that fails is reported, and the job still leaves the queue', async () => {
  const { mail, router, work, errors, queued } = await setUp();
  router.POST('/', refuse('No'));
  await work({ onDeadLetter: () => Promise.reject(new Error('The pager is down')) });
  await mail.enqueue('POST', '/');
  await eventually(queued).toBe(0);
  expect(errors).toMatchObject([{ message: 'The pager is down' }]);
});

test('in a full account only the dead letter is tried again, and other jobs go on', async () => {
  const { mail, router, work, errors, queued } = await setUp(
    ...limitedAccount({ max_file: 50_000 }),
  );
  const { open, opened } = gate();
  const runs = [];
  router.POST('/bad', (_params, _headers, _body, { id }) => refuse(`${runs.push(id)}`)());
  router.POST('/good', () => opened);
  const body = 'x'.repeat(4000);
  await times(3, () => mail.enqueue('POST', '/bad', {}, body));
  const filled = await times(20, () => mail.enqueue('POST', '/good', {}, body).catch((e) => e));
  expect(filled.at(-1)).toMatchObject({ code: 507 });

  await work({ concurrency: 1, ackWait: 1500, timeout: 60_000 });
  await eventually(() => errors).toHaveLength(3);
  open();
  await eventually(queued).toBe(0);
  expect(await mail.deadLetters()).toMatchObject(Array(3).fill({ status: 422, attempts: 1 }));
  expect(runs).toHaveLength(3);
  expect(errors.join()).toMatch(/stays queued.*resource limits exceeded/);
});
