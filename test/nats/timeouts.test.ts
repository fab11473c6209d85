import { PassThrough } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { client, serve as startServe, work as startWork } from 'one-track-nats';
import { describe, expect, test } from '../support/concurrent.js';
import {
  catchWarnings,
  connectTo,
  eventually,
  failureOf,
  gate,
  JOBS,
  lettersOf,
  NAME,
  setUp,
  times,
} from './support.js';

/** A handler that never ends, and the signals that it was given. */
function hanging() {
  const signals = [];
  const handler = (_params, _headers, _body, { signal }) => new Promise(() => signals.push(signal));
  return { handler, signals, reasons: () => signals.map(({ reason }) => reason?.name) };
}

describe('ctx.signal of a call', () => {
  test("is aborted by the caller's time-out, which is no error of the service", async () => {
    const { nc, router, serve, errors } = await setUp();
    const ends = [];
    router.GET('/early', async (_params, _headers, _body, { signal }) => {
      await sleep(600_000, undefined, { signal }).finally(() => ends.push(signal.reason.name));
    });
    router.GET('/late', async (_params, _headers, _body, ctx) => {
      await sleep(400);
      ends.push(ctx.signal.reason.name);
      ctx.signal.throwIfAborted();
    });
    const service = await serve();
    const hasty = client(nc, { name: NAME, timeout: 200 });
    const failures = await times(2, (n) => failureOf(hasty.find('GET', n ? '/early' : '/late')));
    await service.stop();
    expect(failures).toMatchObject([{ code: 504 }, { code: 504 }]);
    expect({ ends, errors }).toEqual({ ends: ['TimeoutError', 'TimeoutError'], errors: [] });
  });

  test('closes a quiet stream that nobody waits for any more', async () => {
    const { nc, router, serve, errors } = await setUp();
    const stream = new PassThrough();
    router.GET('/', () => stream);
    const service = await serve();
    stream.write('begun');
    await failureOf(client(nc, { name: NAME, timeout: 200 }).find('GET', '/'));
    await service.stop();
    expect({ isClosed: stream.destroyed, errors }).toEqual({ isClosed: true, errors: [] });
  });

  test('and of a job is never aborted after a complete response', async () => {
    const { nc, mail, router, serve, work, queued } = await setUp();
    const contexts = [];
    router.POST(
      '/read',
      (_params, _headers, _body, ctx) => void contexts.push({ ...ctx, signal: ctx.signal }),
    );
    router.POST('/unread', (_params, _headers, _body, ctx) => void contexts.push(ctx));
    const services = [await serve({ timeout: 1000 }), await work({ timeout: 1000 })];
    for (const path of ['/read', '/unread']) {
      await client(nc, { name: NAME, timeout: 1000 }).find('POST', path);
      await mail.enqueue('POST', path);
    }
    await eventually(queued).toBe(0);
    await sleep(1100);
    await Promise.all(services.map((service) => service.stop({ timeout: 0 })));
    expect(contexts.map(({ signal }) => signal.aborted)).toEqual([false, false, false, false]);
  });
});

describe('the option timeout', () => {
  test('of serve aborts a hung call, responds with 504 and frees the slot', async () => {
    const { mail, router, serve, errors } = await setUp();
    const { handler, reasons } = hanging();
    router.GET('/hang', handler).GET('/good', () => 'good');
    await serve({ concurrency: 1, timeout: 100 });
    const [failure, good] = await Promise.all([
      failureOf(mail.find('GET', '/hang?token=t')),
      mail.find('GET', '/good'),
    ]);
    const message = 'The call GET /hang to "mail" timed out after 100 ms';
    expect([failure, ...errors]).toMatchObject([{ code: 504, message }, { message }]);
    expect([good, reasons()]).toEqual(['good', ['TimeoutError']]);
  });

  test('of work aborts hung jobs and retries them, while good jobs go on', async () => {
    const { mail, router, work, errors, queued } = await setUp();
    const { handler, reasons } = hanging();
    let good = 0;
    router.POST('/hang', handler).POST('/good', () => void good++);
    await times(10, (n) => mail.enqueue('POST', '/hang', {}, {}, { id: `hung-${n}` }));
    await times(20, () => mail.enqueue('POST', '/good'));
    await work({ timeout: 100, attempts: 2 });
    await eventually(queued).toBe(0);
    expect(good).toBe(20);
    expect(reasons()).toEqual(Array(20).fill('TimeoutError'));
    expect(errors).toHaveLength(20);
    expect(errors[0].message).toBe('The job "hung-0" (POST /hang) timed out after 100 ms');
    expect(await mail.deadLetters()).toMatchObject(Array(10).fill({ status: 504, attempts: 2 }));
  });

  test('does not count a result that comes too late, and ends an endless stream', async () => {
    const { mail, router, work } = await setUp();
    let isClosed = false;
    router.POST('/late', () => sleep(150));
    router.POST('/endless', async function* () {
      try {
        for (;;) yield await sleep(5, 'more');
      } finally {
        isClosed = true;
      }
    });
    for (const path of ['/late', '/endless']) await mail.enqueue('POST', path);
    await work({ timeout: 50, attempts: 2, backoff: 300 });
    expect(await lettersOf(mail, 2)).toMatchObject([{ status: 504 }, { status: 504 }]);
    expect(isClosed).toBe(true);
  });

  test('is advised by a warning when hung jobs hold every slot', async () => {
    const { mail, router, work } = await setUp();
    const warnings = catchWarnings();
    const { handler, signals } = hanging();
    router.POST('/', handler);
    await mail.enqueue('POST', '/');
    await work({ concurrency: 2, ackWait: 150 });
    await sleep(600);
    expect([signals.length, warnings()]).toEqual([1, []]);
    await mail.enqueue('POST', '/');
    await eventually(warnings).toEqual([expect.stringMatching(/Every slot .* option timeout/)]);
  });
});

describe('stop({ timeout })', () => {
  test('aborts running jobs and requeues them without their back-off', async () => {
    const { mail, manager, router, work, errors } = await setUp();
    const { handler, signals, reasons } = hanging();
    router.POST('/', handler);
    await times(3, () => mail.enqueue('POST', '/'));
    const worker = await work({ ackWait: 600_000, backoff: 600_000 });
    await eventually(() => signals).toHaveLength(3);
    // One long pull, because server 2.9 can postpone a redelivery that meets an expiring one.
    const consumer = await manager.jetstream().consumers.get(JOBS.stream, 'workers');
    const requeued = await consumer.fetch({ max_messages: 3, expires: 20_000 });
    // A deadline also applies to a stop that has begun without one.
    await Promise.all([worker.stop(), worker.stop({ timeout: 50 }), worker.closed]);
    expect(reasons()).toEqual(Array(3).fill('AbortError'));
    expect(errors).toMatchObject([
      { message: expect.stringMatching(/50 ms, and left 3 unfinished/) },
    ]);
    const counts = [];
    for await (const { info } of requeued) counts.push(info.deliveryCount);
    expect(counts).toEqual([2, 2, 2]);
    expect(await mail.deadLetters()).toEqual([]);
  });

  test('aborts running calls, and responds to them and to the backlog with 503', async () => {
    const { nc, mail, router, serve } = await setUp();
    const { handler, signals, reasons } = hanging();
    router.GET('/', handler);
    const service = await serve({ concurrency: 1 });
    const failures = times(3, () => failureOf(mail.find('GET', '/')));
    await eventually(() => signals).toHaveLength(1);
    await nc.flush();
    await service.stop({ timeout: 50 });
    expect(await failures).toMatchObject(
      Array(3).fill({ code: 503, message: 'The service "mail" was stopped' }),
    );
    expect(reasons()).toEqual(['AbortError']);
  });

  test('lets what ends in time finish, and does not wait for the deadline', async () => {
    const { mail, router, work, errors, queued } = await setUp();
    let started = 0;
    router.POST('/', () => sleep(100, started++));
    await mail.enqueue('POST', '/');
    const worker = await work();
    await eventually(() => started).toBe(1);
    await worker.stop({ timeout: 600_000 });
    await eventually(queued).toBe(0);
    expect(errors).toEqual([]);
  });

  test('resolves while the server is frozen, and the jobs run once it thaws', async () => {
    const { server, mail, router, serve, work, queued } = await setUp();
    const { handler, signals, reasons } = hanging();
    router.POST('/', (...args) => (args[3].attempt === 2 ? undefined : handler(...args)));
    const services = [await serve(), await work({ ackWait: 600_000 })];
    await mail.enqueue('POST', '/');
    const call = failureOf(mail.find('POST', '/'));
    await eventually(() => signals).toHaveLength(2);
    server.signal('SIGSTOP');
    await Promise.all(services.map((service) => service.stop({ timeout: 100 })));
    expect(reasons()).toEqual(['AbortError', 'AbortError']);
    server.signal('SIGCONT');
    await work();
    await eventually(queued).toBe(0);
    expect(await call).toMatchObject({ code: 503 });
  });
});

describe('closing the connection under a running call and job', () => {
  async function running() {
    const setting = await setUp();
    const { server, mail, router, errors } = setting;
    const { open, opened } = gate();
    let started = 0;
    router.POST('/', () => {
      started++;
      return opened.then(() => 'done');
    });
    const own = await connectTo(server.url);
    const options = { name: NAME, onError: (error) => errors.push(error.message) };
    const services = [
      await startServe(router, own, options),
      await startWork(router, own, options),
    ];
    await mail.enqueue('POST', '/');
    const call = mail.find('POST', '/').catch((error) => error);
    await eventually(() => started).toBe(2);
    return {
      ...setting,
      own,
      open,
      call,
      closed: Promise.all(services.map(({ closed }) => closed)),
    };
  }

  test('by drain() finishes both first', async () => {
    const { own, open, call, closed, errors, queued } = await running();
    const drained = own.drain();
    await sleep(100);
    open();
    await Promise.all([drained, closed]);
    expect({ result: await call, errors }).toEqual({ result: 'done', errors: [] });
    await eventually(queued).toBe(0);
  });

  test('by close() reports both', async () => {
    const { own, open, closed, errors } = await running();
    await own.close();
    open();
    await closed;
    expect(errors.sort()).toEqual([
      expect.stringContaining('A response of "mail" could not be sent'),
      expect.stringContaining('was not acknowledged, and may run again'),
    ]);
  });
});
