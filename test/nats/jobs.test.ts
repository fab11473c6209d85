import { setTimeout as sleep } from 'node:timers/promises';
import RouteManager, { Reply, RouteError } from 'one-track';
import { client, work as startWork } from 'one-track-nats';
import { describe, expect, test } from '../support/concurrent.js';
import { eventually, failureOf, gate, JOBS, lettersOf, NAME, setUp } from './support.js';

describe('enqueue', () => {
  test('stores a job before any worker has run, and the worker gets all of it', async () => {
    const { mail, router, work, queued } = await setUp();
    const bodies = [undefined, null, '', 0, { to: 'Zoë' }, Uint8Array.of(0, 255)];
    const ids = [];
    for (const body of bodies) {
      ids.push((await mail.enqueue('SEND', '/a%2Fb?n=1', { 'X-Trace': 't' }, body)).id);
    }
    const seen = [];
    router.on('SEND', '/:to', (params, headers, body, { id, attempt, query }) => {
      seen.push([params, headers, body, id, attempt, { ...query }]);
    });
    await work({ concurrency: 1 });
    await eventually(queued).toBe(0);
    expect(new Set(ids).size).toBe(bodies.length);
    expect(seen).toStrictEqual(
      bodies.map((body, i) => [{ to: 'a/b' }, { 'x-trace': 't' }, body, ids[i], 1, { n: '1' }]),
    );
  });

  test('makes one job of the same id, and two of ids that only look alike', async () => {
    const { mail, router, work, queued } = await setUp();
    const ids = ['a', ' a', 'a\r\nb: c', 'Nats-Expected-Stream: other', '%20a', '🚂'];
    for (const duplicate of [false, true]) {
      for (const id of ids) {
        expect(await mail.enqueue('POST', '/', {}, undefined, { id })).toEqual({ id, duplicate });
      }
    }
    const seen = [];
    router.POST('/', (_params, _headers, _body, ctx) => void seen.push(ctx.id));
    await work();
    await eventually(queued).toBe(0);
    expect(seen).toEqual(ids);
  });

  test('waits out a restart of the server', async () => {
    const { server, mail, queued } = await setUp();
    await mail.enqueue('POST', '/before');
    await server.kill();
    const during = mail.enqueue('POST', '/during');
    await server.start();
    await during;
    expect(await queued()).toBe(2);
  });

  test('is a 504 if the server stays down', async () => {
    const { server, nc } = await setUp();
    await server.kill();
    const error = await failureOf(client(nc, { name: NAME, timeout: 100 }).enqueue('POST', '/'));
    expect(error).toMatchObject({ code: 504, message: expect.stringContaining('100 ms') });
  });

  test('and work say at once that the server has no JetStream', async () => {
    const { nc, work } = await setUp({ jetstream: false });
    const patient = client(nc, { name: NAME, timeout: 600_000 });
    await expect(patient.enqueue('POST', '/')).rejects.toThrow('start it with -js');
    await expect(work()).rejects.toThrow('start it with -js');
    expect((await failureOf(patient.enqueue('POST', '/'))).cause.name).toBe('JetStreamNotEnabled');
  });

  test('says the same when the server comes back without JetStream', async () => {
    const { server, nc, mail } = await setUp();
    await mail.enqueue('POST', '/');
    await server.kill();
    await server.start({ jetstream: false });
    await eventually(() => nc.info && !nc.info.jetstream).toBe(true);
    expect(await failureOf(mail.enqueue('POST', '/'))).toMatchObject({
      code: 503,
      message: expect.stringContaining('start it with -js'),
      cause: { name: 'JetStreamNotEnabled', cause: { name: 'RequestError' } },
    });
  });

  test("has the NATS client's RequestError as the cause of a denied publish", async () => {
    const permissions = { publish: { deny: [JOBS.subject] } };
    const users = [{ user: 'app', password: 'app', permissions }];
    const { mail } = await setUp({ authorization: { users } }, { user: 'app', pass: 'app' });
    const { cause } = await failureOf(mail.enqueue('POST', '/'));
    expect([cause.name, cause.cause?.subject]).toEqual(['RequestError', JOBS.subject]);
  });

  test('says so if the connection is closed before the confirmation arrives', async () => {
    const { nc, mail, manager } = await setUp();
    await mail.enqueue('POST', '/');
    // Now this subscriber gets the job in the stream's place, and confirms nothing.
    await manager.streams.delete(JOBS.stream);
    nc.subscribe(JOBS.subject, { callback: () => void nc.close() });
    const { message, cause } = await failureOf(mail.enqueue('POST', '/'));
    expect(message).toBe('Could not store the job: connection closed');
    expect(cause.name).toBe('RequestError');
  });
});

describe('the final status', () => {
  test('decides between done, another attempt and a dead letter', async () => {
    const { mail, router, work, queued } = await setUp();
    const runs = {};
    router.POST('/:how/:code', ({ how, code }, _headers, _body, { path }) => {
      runs[path] = (runs[path] ?? 0) + 1;
      if (how === 'throw') throw new RouteError(Number(code));
      return new Reply(undefined, { status: Number(code) });
    });
    const expected = { '/return/200': 1, '/return/302': 1 };
    const failures = { 400: 1, 404: 1, 422: 1, 408: 3, 429: 3, 500: 3, 503: 3 };
    for (const [code, count] of Object.entries(failures)) {
      for (const how of ['throw', 'return']) expected[`/${how}/${code}`] = count;
    }
    for (const path of Object.keys(expected)) await mail.enqueue('POST', path);
    await work({ attempts: 3 });
    await eventually(queued).toBe(0);
    expect(runs).toEqual(expected);
    const letters = await mail.deadLetters();
    expect(letters).toHaveLength(14);
    for (const { path, status, attempts } of letters) {
      expect({ status, attempts }).toEqual({ status: +path.slice(-3), attempts: expected[path] });
    }
  });

  test('is a failure even if the error format turns it into a redirect', async () => {
    const { nc, mail } = await setUp();
    const format = () => new Reply(undefined, { status: 302, headers: { location: '/login' } });
    const router = new RouteManager({ errors: { format } }).POST('/:code', ({ code }) => {
      throw new RouteError(Number(code));
    });
    for (const path of ['/401', '/500']) await mail.enqueue('POST', path);
    const quiet = { onError() {}, onDeadLetter() {} };
    await startWork(router, nc, { name: NAME, attempts: 2, backoff: 50, ...quiet });
    expect(await lettersOf(mail, 2)).toMatchObject([{ attempts: 1 }, { attempts: 2 }]);
  });

  test('of a streamed result is known only at its end', async () => {
    const { mail, router, work } = await setUp();
    router.POST('/', async function* () {
      yield 'begun';
      throw new Error('broke off');
    });
    await mail.enqueue('POST', '/');
    await work({ attempts: 1 });
    expect(await lettersOf(mail)).toMatchObject([{ status: 500, reason: 'Error: broke off' }]);
  });

  test('of an unmatched job leaves the job for a newer worker', async () => {
    const { mail, manager, router, work, queued } = await setUp();
    router.GET('/other-method', () => {});
    const calls = ['POST /new', 'NEW_EVENT /', 'POST /other-method', 'OPTIONS /other-method'];
    for (const call of calls) await mail.enqueue(...call.split(' '));
    const older = await work({ backoff: 100, attempts: 100 });
    const redelivered = async () =>
      (await manager.consumers.info(JOBS.stream, 'workers')).num_redelivered;
    await eventually(redelivered).toBe(4);
    await older.stop();
    const seen = [];
    for (const call of calls) router.on(...call.split(' '), () => void seen.push(call));
    await work({ attempts: 100 });
    await eventually(queued).toBe(0);
    expect(seen.sort()).toEqual(calls.sort());
    expect(await mail.deadLetters()).toEqual([]);
  });
});

describe('a worker', () => {
  test('spaces its attempts out, and reports each real error', async () => {
    const { mail, router, work, errors } = await setUp();
    const runs = [];
    router.POST('/', (_params, _headers, _body, { attempt }) => {
      runs.push({ attempt, at: performance.now() });
      throw new Error(`failure ${attempt}`);
    });
    await mail.enqueue('POST', '/');
    await work({ attempts: 4, backoff: 150 });
    await lettersOf(mail);
    expect(runs.map(({ attempt }) => attempt)).toEqual([1, 2, 3, 4]);
    for (const [index, least] of [150, 300, 600].entries()) {
      expect(runs[index + 1].at - runs[index].at).toBeGreaterThan(least - 5);
    }
    expect(errors.map(({ message }) => message)).toEqual([1, 2, 3, 4].map((n) => `failure ${n}`));
  });

  test('is not held up by more than a thousand jobs that wait for a retry', async () => {
    const { mail, router, work, queued } = await setUp();
    router.POST('/good', () => {});
    await Promise.all(Array.from({ length: 1100 }, () => mail.enqueue('POST', '/missing')));
    await mail.enqueue('POST', '/good');
    await work({ backoff: 600_000 });
    await eventually(queued).toBe(1100);
  });

  test('pulls only for free slots, and acknowledges only at the end', async () => {
    const { mail, manager, router, work, queued } = await setUp();
    const { open, opened } = gate();
    let started = 0;
    router.POST('/', () => {
      started++;
      return opened;
    });
    for (let i = 0; i < 10; i++) await mail.enqueue('POST', '/');
    await work({ concurrency: 3 });
    await eventually(() => started).toBe(3);
    expect(await manager.consumers.info(JOBS.stream, 'workers')).toMatchObject({
      num_ack_pending: 3,
      num_pending: 7,
      num_waiting: 0,
    });
    open();
    await eventually(queued).toBe(0);
    expect(started).toBe(10);
  });

  test('fills a slot as soon as it is free, beside a slow job', async () => {
    const { mail, router, work, queued } = await setUp();
    const { opened } = gate();
    router.POST('/slow', () => opened).POST('/quick', () => {});
    for (const path of ['/slow', ...Array(20).fill('/quick')]) await mail.enqueue('POST', path);
    await work({ concurrency: 2 });
    await eventually(queued).toBe(1);
  });

  test('does not let a slow last attempt hold up those that came with it', async () => {
    const { mail, router, work } = await setUp();
    const { opened } = gate();
    let waiting = 0;
    router.POST('/', (_params, _headers, _body, { attempt }) => {
      if (attempt === 1) throw new RouteError(429);
      waiting++;
      return opened;
    });
    for (let i = 0; i < 5; i++) await mail.enqueue('POST', '/');
    await work({ attempts: 2 });
    await eventually(() => waiting).toBe(5);
  });

  test('finishes on stop() what it took, and costs the other jobs no attempt', async () => {
    const { mail, router, work, queued } = await setUp();
    const attempts = [];
    let running = 0;
    router.POST('/', async (_params, _headers, _body, { attempt }) => {
      running++;
      await sleep(2);
      running--;
      attempts.push(attempt);
    });
    await Promise.all(Array.from({ length: 600 }, () => mail.enqueue('POST', '/')));
    for (let round = 0; round < 5; round++) {
      const before = attempts.length;
      const worker = await work({ concurrency: 2, attempts: 1 });
      await eventually(() => attempts.length).toBeGreaterThan(before);
      await worker.stop();
      expect(running).toBe(0);
    }
    await work({ attempts: 1 });
    await eventually(queued).toBe(0);
    expect(attempts).toEqual(Array(600).fill(1));
  });

  test('does not start a running job again after a restart of the server', async () => {
    const { server, mail, manager, router, work, queued } = await setUp();
    const { open, opened } = gate();
    let started = 0;
    router.POST('/', () => {
      started++;
      return opened;
    });
    await work({ ackWait: 600 });
    await mail.enqueue('POST', '/');
    await eventually(() => started).toBe(1);
    await server.kill('SIGTERM');
    await sleep(700);
    await server.start();
    const pulls = async () => (await manager.consumers.info(JOBS.stream, 'workers')).num_waiting;
    await eventually(pulls).toBeGreaterThan(0);
    open();
    await eventually(queued).toBe(0);
    expect(started).toBe(1);
  });
});
