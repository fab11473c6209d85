// What every queue must do alike. Each file beside this one runs these cases on one real store.
import RouteManager, { defineApp, Only, Reply, RouteError } from 'one-track';
import { jobsAdmin, Schedule } from 'one-track-jobs';
import { describe, expect, onTestFinished, test } from '../support/concurrent.js';
import { eventually, failureOf, gate, lettersOf, times } from '../support/waiting.js';

const EMPTY = { waiting: 0, active: 0, dead: 0 };
const refuse = (status, message?) => () => Promise.reject(new RouteError(status, message));

/** `open(options)` makes a queue. `differences` holds what the guide's table lists for this store. */
export function queueCases(open, differences) {
  let count = 0;

  function setUp(queueOptions = {}) {
    const name = `case-${++count}`;
    const queue = open({ name, ...queueOptions });
    const router = new RouteManager();
    const errors = [];
    const announced = [];
    const options = {
      backoff: 10,
      onError: (error) => errors.push(error),
      onDeadLetter: (letter) => announced.push(letter),
    };
    onTestFinished(() => queue.close());
    const work = (own = {}) => queue.work(router, { ...options, ...own });
    const emptied = (dead = 0) => eventually(() => queue.stats()).toEqual({ ...EMPTY, dead });
    return { name, queue, router, errors, announced, options, work, emptied };
  }

  describe('enqueue', () => {
    test('stores a job before any worker has run, and the worker gets all of it', async () => {
      const { name, queue, router, work, emptied } = setUp({ headers: async () => ({ a: 'all' }) });
      const same = [undefined, null, '', 0, { to: 'Zoë\0\ud800' }, Uint8Array.of(0, 255)];
      for (const [id, body] of [...same, new Date(0)].entries()) {
        await queue.enqueue('SEND', '/a%2Fb?n=1', { 'X-Trace': 't' }, body, { id: `${id}` });
      }
      expect(await queue.stats()).toEqual({ ...EMPTY, waiting: 7 });
      const seen = [];
      router.on('SEND', '/:to', Only('job'), ({ to }, headers, body, ctx) => {
        seen[ctx.id] = [to, headers, body, ctx.attempt, ctx.query.n, ctx.transport, ctx.queue];
      });
      await work();
      await emptied();
      const source = { system: differences.system, destination: expect.stringContaining(name) };
      const headers = { a: 'all', 'x-trace': 't' };
      expect(seen).toStrictEqual(
        [...same, '1970-01-01T00:00:00.000Z'].map((body) => [
          'a/b',
          headers,
          body,
          1,
          '1',
          'job',
          source,
        ]),
      );
    });

    test('takes a copy of the body', async () => {
      const { queue, router, work } = setUp();
      const body = { total: 1 };
      await queue.enqueue('POST', '/', {}, body);
      body.total = 2;
      const seen = [];
      router.POST('/', (_params, _headers, given) => void seen.push(given));
      await work();
      await eventually(() => seen).toEqual([{ total: 1 }]);
    });

    test('makes one job of the same id, also once it is done', async () => {
      const { queue, router, work, emptied } = setUp();
      const ids = ['a', 'A', ' a', 'a\r\n\0', '%20a', "'; --", '🚂'];
      const enqueue = (id) => queue.enqueue('POST', '/', {}, undefined, { id });
      for (const id of ids) {
        const duplicates = (await times(3, () => enqueue(id))).map(({ duplicate }) => duplicate);
        expect(duplicates.sort()).toEqual([false, true, true]);
      }
      const seen = [];
      router.POST('/', (_params, _headers, _body, { id }) => void seen.push(id));
      await work();
      await emptied();
      expect(seen.sort()).toEqual(ids.toSorted());
      expect(await enqueue('a')).toEqual({ id: 'a', duplicate: true });
    });

    test('holds a delayed job back, and no other', async () => {
      const { queue, router, work } = setUp();
      const runs = [];
      router.POST('/:name', ({ name }, _headers, due, { attempt }) => {
        runs.push([name, attempt, Date.now() >= due]);
      });
      await work({ attempts: 1 });
      for (const [name, delay] of Object.entries({ never: 3_600_000, later: 400, now: 0 })) {
        await queue.enqueue('POST', `/${name}`, {}, Date.now() + delay, { delay });
      }
      await eventually(() => runs.toSorted()).toEqual([
        ['later', 1, true],
        ['now', 1, true],
      ]);
      await eventually(() => queue.stats()).toEqual({ ...EMPTY, [differences.delayedCountAs]: 1 });
    });

    test('rejects bad input with its cause, and stores nothing', async () => {
      const { queue } = setUp();
      const circular = {};
      circular.self = circular;
      const post = (body, options?) => ['POST', '/', {}, body, options];
      for (const [args, code, message] of [
        [post('x'.repeat(2 ** 20)), 413, `the limit is ${differences.sizeLimit} bytes`],
        [post({ total: 1n }), 400, 'serialised as JSON'],
        [post(circular), 400, 'serialised as JSON'],
        [post({ scan: new Blob(['a']) }), 415, 'Send one file as the body'],
        [['POST'], 400, 'a method and a path'],
        [['POST', '/', 'token'], 400, 'The headers must be an object'],
        [post({}, { id: '' }), undefined, 'The option id must be'],
        [post({}, { id: 'x'.repeat(256) }), undefined, '1 to 255 bytes'],
        [post({}, { delay: -1 }), undefined, 'The option delay must be'],
        [post({}, { delay: '1h' }), undefined, 'The option delay must be'],
        [post({}, { priority: 1 }), undefined, 'has no option "priority"'],
        [post({}, { db: null }), undefined, 'The option db must be'],
        [post({}, { db: {} }), undefined, differences.wrongDb],
      ]) {
        const error = await failureOf(queue.enqueue(...args));
        expect([error.code, error.message]).toEqual([code, expect.stringContaining(message)]);
      }
      expect(await queue.stats()).toEqual(EMPTY);
    });
  });

  test('a wrong name, option or router is named', async () => {
    const { queue, router } = setUp();
    for (const name of ['', 'a.b', 'a b', 'é', 'x'.repeat(65), 7]) {
      expect(() => open({ name })).toThrow('1 to 64 letters, digits, "-" or "_"');
    }
    expect(() => open({ name: 'a', retries: 1 })).toThrow('has no option "retries"');
    await expect(queue.work(router, { concurrency: 0 })).rejects.toThrow('option concurrency');
    await expect(queue.work(router, { name: 'b' })).rejects.toThrow('has no option "name"');
    const app = defineApp(() => ({ router, jobs: { queue, concurency: 1 } }));
    await expect(app.start()).rejects.toThrow('jobs has no option "concurency"');
    await expect(queue.work({})).rejects.toThrow('needs a RouteManager');
    await expect(queue.deadLetters({ limit: 0 })).rejects.toThrow('option limit');
    await expect(queue.retry(7)).rejects.toThrow('Give a letter from deadLetters()');
    router.POST('/:day', Schedule('@daily'), () => {});
    await expect(queue.work(router)).rejects.toThrow('POST /:day has a Schedule');
  });

  describe('a worker', () => {
    test('lets the status decide between done, another attempt and a dead letter', async () => {
      const { queue, router, work, emptied } = setUp();
      const runs = {};
      router.POST('/:status', ({ status }, _headers, _body, { attempt }) => {
        runs[status] = [...(runs[status] ?? []), attempt];
        return new Reply(undefined, { status: Number(status) });
      });
      const all = [1, 2, 3];
      const expected = { 200: [1], 302: [1], 404: [1], 422: [1], 408: all, 429: all, 503: all };
      for (const status of Object.keys(expected)) await queue.enqueue('POST', `/${status}`);
      await queue.enqueue('POST', '/no/route');
      await work({ attempts: 3 });
      await emptied(6);
      expect(runs).toEqual(expected);
      const letters = await queue.deadLetters();
      expect(Object.fromEntries(letters.map(({ path, attempts }) => [path, attempts]))).toEqual({
        '/404': 1,
        '/422': 1,
        '/408': 3,
        '/429': 3,
        '/503': 3,
        '/no/route': 3,
      });
    });

    test('waits for the back-off, and reports each real error with its job', async () => {
      const { queue, router, work, emptied } = setUp();
      const startedAt = [];
      router.POST('/', () => {
        if (startedAt.push(performance.now()) < 3) throw new Error('Not yet');
      });
      const reported = [];
      const onError = ({ message }, { id, attempt }) => reported.push([message, id, attempt]);
      await queue.enqueue('POST', '/', {}, {}, { id: 'a' });
      await work({ backoff: [150, 300], onError });
      await emptied();
      expect(startedAt[1] - startedAt[0]).toBeGreaterThan(145);
      expect(startedAt[2] - startedAt[1]).toBeGreaterThan(295);
      expect(reported).toEqual([1, 2].map((attempt) => ['Not yet', 'a', attempt]));
    });

    test('reads a streamed result to its end, whatever it yields', async () => {
      const { queue, router, work, emptied } = setUp();
      router.POST('/:end', async function* ({ end }) {
        yield { step: 1 };
        if (end === 'badly') throw new Error('broke off');
      });
      for (const path of ['/well', '/badly']) await queue.enqueue('POST', path);
      await work({ attempts: 1 });
      await emptied(1);
      expect(await queue.deadLetters()).toMatchObject([{ reason: 'Error: broke off' }]);
    });

    test('aborts an attempt at its time-out', async () => {
      const { queue, router, work } = setUp();
      const signals = [];
      router.POST(
        '/',
        (_params, _headers, _body, ctx) => new Promise(() => signals.push(ctx.signal)),
      );
      await queue.enqueue('POST', '/');
      await work({ timeout: 20, attempts: 2 });
      expect(await lettersOf(queue)).toMatchObject([{ status: 504, attempts: 2 }]);
      expect(signals.map(({ reason }) => reason.name)).toEqual(['TimeoutError', 'TimeoutError']);
    });

    test('takes jobs only for its free slots, and fills them beside a slow job', async () => {
      const { queue, router, work, emptied } = setUp();
      const [slow, quick] = [gate(), gate()];
      router.POST('/slow', () => slow.opened).POST('/quick', () => quick.opened);
      await queue.enqueue('POST', '/slow');
      await times(20, () => queue.enqueue('POST', '/quick'));
      await work({ concurrency: 3 });
      await eventually(() => queue.stats()).toEqual({ waiting: 18, active: 3, dead: 0 });
      quick.open();
      await eventually(() => queue.stats()).toEqual({ ...EMPTY, active: 1 });
      slow.open();
      await emptied();
    });

    test('shares jobs with the others, and each runs once', async () => {
      const { queue, router, work, emptied } = setUp();
      const ran = [];
      router.POST('/', (_params, _headers, _body, { id }) => void ran.push(id));
      await times(3, () => work());
      const jobs = await times(200, () => queue.enqueue('POST', '/'));
      await emptied();
      expect(ran.sort()).toEqual(jobs.map(({ id }) => id).sort());
    });

    test('finishes its jobs when the queue is closed, and the queue can be used again', async () => {
      const { queue, router, work, errors } = setUp();
      const [started, finish] = [gate(), gate()];
      router.POST('/first', async () => {
        started.open();
        await finish.opened;
        await queue.enqueue('POST', '/second');
      });
      await queue.enqueue('POST', '/first');
      const worker = await work({ concurrency: 1 });
      await started.opened;
      const closing = queue.close();
      setImmediate(finish.open);
      await Promise.all([closing, worker.closed, queue.close()]);
      expect([await queue.stats(), errors]).toEqual([{ ...EMPTY, waiting: 1 }, []]);
    });

    test('aborts, names and requeues what still runs at the deadline of stop', async () => {
      const { queue, router, work, errors, emptied } = setUp();
      const signals = [];
      router.POST('/hang', (_params, _headers, _body, { signal }) =>
        signals.push(signal) === 1 ? new Promise(() => {}) : undefined,
      );
      await queue.enqueue('POST', '/hang?token=t', {}, {}, { id: 'a' });
      const worker = await work({ backoff: 600_000 });
      await eventually(() => signals).toHaveLength(1);
      await worker.stop({ timeout: 10 });
      expect(signals[0].reason.name).toBe('AbortError');
      expect(errors.join()).toMatch(/and left 1 unfinished: The job "a" \(POST \/hang\)$/);
      await work();
      await emptied();
      expect(signals).toHaveLength(2);
    });

    test('makes one job of each tick, together with two others', async () => {
      const { router, work, errors } = setUp({ headers: { role: 'system' } });
      const runs = [];
      router.POST('/tick', Schedule('* * * * * *'), (_params, { role }, _body, { id }) => {
        const time = Date.parse(id.replace('POST /tick ', ''));
        runs.push({ time, role, isEarly: Date.now() < time });
      });
      const workers = await times(3, () => work());
      await eventually(() => runs.length).toBeGreaterThan(2);
      await Promise.all(workers.map((worker) => worker.stop()));
      runs.sort((a, b) => a.time - b.time);
      const tick = (index) => ({
        time: runs[0].time + index * 1000,
        role: 'system',
        isEarly: false,
      });
      expect({ runs, errors }).toEqual({
        runs: runs.map((_run, index) => tick(index)),
        errors: [],
      });
    });
  });

  describe('a dead letter', () => {
    test('is listed without credentials, and retried with them under its old id', async () => {
      const { queue, router, work, announced, emptied } = setUp();
      const runs = [];
      router.POST('/pay', (_params, { authorization }, body, { id, attempt }) => {
        if (runs.push([authorization, body, id, attempt]) === 1)
          throw new RouteError(422, 'No\0 hunter-2');
      });
      const body = { total: 12, password: 'hunter-2' };
      await queue.enqueue('POST', '/pay', { authorization: 'Bearer abc' }, body, { id: 'a' });
      await work();
      const [letter] = await lettersOf(queue);
      expect(letter).toEqual({
        sequence: expect.any(Number),
        failedAt: expect.stringMatching(/^\d{4}-\d\d-\d\dT[\d:.]+Z$/),
        status: 422,
        reason: 'No\0 [redacted]',
        attempts: 1,
        id: 'a',
        method: 'POST',
        path: '/pay',
        headers: { authorization: '[redacted]' },
        body: { total: 12, password: '[redacted]' },
      });
      await eventually(() => announced).toEqual([letter]);
      await queue.retry(announced[0]);
      await emptied();
      expect(runs).toEqual(Array(2).fill(['Bearer abc', body, 'a', 1]));
      expect(await failureOf(queue.retry(letter))).toMatchObject({ code: 404 });
    });

    test('is paged and discarded, by its own queue alone, with its reason cut short', async () => {
      const { queue, router, work, emptied } = setUp();
      router.POST('/', refuse(422, 'x'.repeat(5000)));
      await times(5, () => queue.enqueue('POST', '/'));
      await work();
      await emptied(5);
      const letters = await queue.deadLetters();
      expect(letters[0].reason).toHaveLength(1000);
      const page = await queue.deadLetters({ after: letters[1].sequence, limit: 2 });
      expect(page).toEqual(letters.slice(2, 4));
      const stale = { ...letters[0], failedAt: '2020-01-01T00:00:00.000Z' };
      expect(await failureOf(queue.discard(stale))).toMatchObject({ code: 404 });
      expect(await failureOf(setUp().queue.discard(letters[0]))).toMatchObject({ code: 404 });
      await queue.discard(letters[0]);
      expect(await queue.deadLetters()).toEqual(letters.slice(1));
    });

    test('is handled through jobsAdmin', async () => {
      const { queue, router, work, emptied } = setUp();
      const admin = jobsAdmin(queue);
      router.POST('/', refuse(422));
      await times(3, () => queue.enqueue('POST', '/'));
      const worker = await work();
      await emptied(3);
      await worker.stop();
      const [first, second] = await admin.find('GET', '/dead-letters');
      await admin.find('DELETE', `/dead-letters/${first.sequence}`);
      await admin.find('POST', `/dead-letters/${second.sequence}/retry`);
      expect(await admin.find('POST', '/dead-letters/retry')).toEqual({ retried: 1 });
      expect(await admin.find('GET', '/stats')).toEqual({ ...EMPTY, waiting: 2 });
    });
  });

  if (!differences.drains) return;

  test('drain runs what is due, with the jobs that those queue, and no schedule', async () => {
    const { queue, router, options } = setUp();
    router
      .POST('/chain/:left', async ({ left }) => {
        if (left > 0) await queue.enqueue('POST', `/chain/${left - 1}`);
      })
      .POST('/rejected', refuse(422))
      .POST('/busy', refuse(429))
      .POST('/tick', Schedule('* * * * * *'), () => {});
    expect(await queue.drain(router)).toEqual({ done: 0, failed: 0 });
    for (const path of ['/chain/3', '/rejected', '/busy']) await queue.enqueue('POST', path);
    await queue.enqueue('POST', '/chain/0', {}, {}, { delay: 600_000 });
    const counts = await queue.drain(router, { ...options, backoff: 600_000 });
    expect(counts).toEqual({ done: 4, failed: 2 });
    expect(await queue.stats()).toEqual({ waiting: 2, active: 0, dead: 1 });
  });
}
