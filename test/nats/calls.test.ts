import { setTimeout as sleep } from 'node:timers/promises';
import RouteManager, { Reply, RouteError } from 'one-track';
import { client, jobsAdmin, serve, work } from 'one-track-nats';
import { catchLogs, describe, expect, test } from '../support/concurrent.js';
import { CALLS, connectTo, eventually, failureOf, gate, NAME, setUp, times } from './support.js';

const echo = (_params, headers, body) => ({ headers, body });
const ask = async (nc, data) => (await nc.request(CALLS, data, { timeout: 10_000 })).json();

describe('five outcomes that can be told apart', () => {
  const patient = (nc) => client(nc, { name: NAME, timeout: 600_000 });

  test('nobody serving is a 503, at once', async () => {
    const { nc } = await setUp();
    const error = await failureOf(patient(nc).find('GET', '/'));
    expect(error).toBeInstanceOf(RouteError);
    expect(error).toMatchObject({ code: 503, message: 'The service "mail" is not being served' });
  });

  test('a time-out is a 504', async () => {
    const { nc, router, serve } = await setUp();
    const { opened } = gate();
    router.GET('/', () => opened);
    await serve();
    const error = await failureOf(client(nc, { name: NAME, timeout: 50 }).find('GET', '/'));
    expect(error).toMatchObject({ code: 504, message: expect.stringContaining('50 ms') });
  });

  test.for(['close', 'drain'])(
    '%s() on the connection is a 503, during a call and after',
    async (end) => {
      const { server, router, serve } = await setUp();
      const { opened } = gate();
      router.GET('/', () => opened);
      await serve();
      const own = await connectTo(server.url);
      const during = failureOf(patient(own).find('GET', '/'));
      await sleep(10);
      await own[end]();
      const failure = { code: 503, message: 'The service "mail" cannot be reached' };
      expect([await during, await failureOf(patient(own).find('GET', '/'))]).toMatchObject([
        failure,
        failure,
      ]);
    },
  );

  test('an empty response is its value', async () => {
    const { mail, router, serve } = await setUp();
    const values = [undefined, null, '', new Uint8Array(0), {}];
    router.GET('/:index', ({ index }) => values[index]);
    await serve();
    const answers = await Promise.all(values.map((_, index) => mail.find('GET', `/${index}`)));
    expect(answers).toStrictEqual(values);
  });

  test('a request past the size limit is a 413, and one right at it passes', async () => {
    const { nc, mail, router, serve } = await setUp({ max_payload: 8192 });
    router.POST('/', (_params, _headers, body) => body.length);
    await serve();
    const room = 8192 - '{"v":1,"method":"POST","path":"/","timeout":10000,"body":""}'.length;
    expect(await mail.find('POST', '/', undefined, 'x'.repeat(room))).toBe(room);
    const error = await failureOf(mail.find('POST', '/', undefined, `é${'x'.repeat(room - 1)}`));
    expect(error).toMatchObject({ code: 413, message: expect.stringContaining('8192 bytes') });
    expect(nc.isClosed()).toBe(false);
  });

  test('a reply past the size limit is a 502, at once, also if it is endless', async () => {
    const { nc, router, serve, errors } = await setUp({ max_payload: 8192 });
    let isClosed = false;
    router.GET('/large', () => 'x'.repeat(8192));
    router.GET('/endless', async function* () {
      try {
        for (;;) yield 'more';
      } finally {
        isClosed = true;
      }
    });
    await serve();
    for (const path of ['/large', '/endless']) {
      const error = await failureOf(patient(nc).find('GET', `${path}?token=t`));
      expect(error).toMatchObject({ code: 502, message: expect.stringContaining(`${path} is`) });
    }
    expect({ isClosed, reports: errors.length }).toEqual({ isClosed: true, reports: 2 });
  });
});

describe('what a call carries', () => {
  test('headers of one HTTP hop stay behind, in both directions', async () => {
    const { mail, router, serve } = await setUp();
    const hop = { 'Content-Length': 5, connection: 'close', 'transfer-encoding': 'chunked' };
    router.POST('/', (_params, headers) => new Reply(headers, { headers: { ...hop, etag: 'e' } }));
    await serve();
    const sent = { ...hop, 'content-encoding': 'gzip', 'X-List': ['a', 'b'], unset: undefined };
    const reply = await mail.find('POST', '/', sent, { parsed: true });
    expect(reply.body).toEqual({ 'x-list': ['a', 'b'] });
    expect(Object.keys(reply.headers)).toEqual(['etag', 'content-type']);
    const { body } = await mail.find('POST', '/', new Headers(sent), Uint8Array.of(31, 139));
    expect(body['content-encoding']).toBe('gzip');
  });

  test('a path or a header with the syntax of NATS in it stays text', async () => {
    const { nc, mail, router, serve } = await setUp();
    const subjects = new Set();
    nc.subscribe('one-track.>', { callback: (_error, { subject }) => subjects.add(subject) });
    router.GET('/:text', ({ text }, headers) => [text, headers.note]);
    await serve();
    const text = 'a.b * > \r\nPUB x 0';
    expect(await mail.find('GET', `/${text}`, { note: text })).toEqual([text, text]);
    expect([...subjects]).toEqual([CALLS]);
  });

  test('a Blob or a stream is sent as its bytes', async () => {
    const { mail, router, serve } = await setUp();
    router.POST('/', (_params, _headers, body) => body);
    await serve();
    for (const body of [new Blob(['hi']), new Blob(['h', 'i']).stream(), Buffer.from('hi')]) {
      expect(await mail.find('POST', '/', {}, body)).toEqual(Uint8Array.of(104, 105));
    }
  });

  test('a body that would arrive as something else is rejected', async () => {
    const { mail } = await setUp();
    const codeFor = async (body) => (await failureOf(mail.find('POST', '/', {}, body))).code;
    const file = new File(['x'], 'x.txt');
    const bodies = [{ n: 1n }, () => {}, { file }, { files: [file] }, new FormData()];
    expect(await Promise.all(bodies.map(codeFor))).toEqual([400, 400, 415, 415, 415]);
  });

  test('a file is a 415 wherever it is in a body, of a call or of a job', async () => {
    const { mail, router, serve } = await setUp();
    const file = new File(['x'], 'x.txt');
    const hidden = [file, new Blob(['x']), new FormData(), new ArrayBuffer(1), file.stream()];
    const places = [(x) => ({ part: ['note', x] }), (x) => [x], (x) => ({ a: { b: [{ x }] } })];
    for (const body of hidden.flatMap((x) => places.map((place) => place(x)))) {
      expect(await failureOf(mail.find('POST', '/', {}, body))).toMatchObject({ code: 415 });
      expect(await failureOf(mail.enqueue('POST', '/', {}, body))).toMatchObject({ code: 415 });
    }
    router.POST('/', echo);
    await serve();
    const harmless = { empty: {}, text: '{}', upload: { file, toJSON: () => 'x.txt' } };
    const { body } = await mail.find('POST', '/', {}, harmless);
    expect(body).toEqual({ empty: {}, text: '{}', upload: 'x.txt' });
  });

  test("a client's headers go with each call and job, under the request's own", async () => {
    const { nc, router, serve, work } = await setUp();
    const seen = [];
    router.POST('/', (_params, headers) => void seen.push(headers));
    await Promise.all([serve(), work()]);
    let count = 0;
    const fixed = client(nc, { name: NAME, headers: { 'X-Tenant': 'a', 'x-role': 'user' } });
    const fresh = client(nc, { name: NAME, headers: async () => new Headers({ n: `${++count}` }) });
    await fixed.find('POST', '/', { 'X-Role': 'admin' });
    await fresh.find('POST', '/');
    await fresh.enqueue('POST', '/', { own: 'b' });
    await eventually(() => seen).toEqual([
      { 'x-tenant': 'a', 'x-role': 'admin' },
      { n: '1' },
      { n: '2', own: 'b' },
    ]);
  });

  test("an error keeps a body of its own, and an unmatched call its path's methods", async () => {
    const { mail, router, serve } = await setUp();
    const body = { title: 'Taken' };
    router.POST('/', () => Promise.reject(new RouteError(409, 'unsent', { body })));
    await serve();
    expect(await failureOf(mail.find('POST', '/'))).toMatchObject({ code: 409, body });
    expect(await failureOf(mail.find('PUT', '/'))).toMatchObject({ code: 405, allow: ['POST'] });
  });

  test('a response that is not in the format is a 502', async () => {
    const { nc, mail } = await setUp();
    nc.subscribe(CALLS, { callback: (_error, message) => message.respond() });
    expect(await failureOf(mail.find('GET', '/'))).toMatchObject({ code: 502 });
  });
});

describe('a service', () => {
  test('goes on after garbage and after a message without a reply subject', async () => {
    const { nc, mail, router, serve, errors } = await setUp();
    const seen = [];
    router.POST('/', (_params, _headers, body) => seen.push(body));
    await serve();
    const garbage = ['', '{', 'null', '[]', '{"v":1}', Uint8Array.of(0, 255)];
    for (const data of garbage) {
      nc.publish(CALLS, data);
      expect(await ask(nc, data)).toMatchObject({ status: 400, kind: 'error' });
    }
    expect(await ask(nc, '{"v":2}')).toMatchObject({ status: 505 });
    nc.publish(CALLS, '{"v":1,"method":"POST","path":"/","body":"unanswered"}');
    await mail.find('POST', '/', {}, 'answered');
    expect({ seen, errors }).toEqual({ seen: ['unanswered', 'answered'], errors: [] });
  });

  test("gives its own errors the router's error format", async () => {
    const { nc, mail } = await setUp({ max_payload: 8192 });
    const format = ({ code }, { path }) => ({ failed: code, path });
    const router = new RouteManager({ errors: { format } })
      .GET('/large', () => 'x'.repeat(8192))
      .GET('/hang', () => new Promise(() => {}));
    await serve(router, nc, { name: NAME, concurrency: 1, backlog: 0, timeout: 500, onError() {} });
    const bodyOf = async (path) => (await failureOf(mail.find('GET', path))).body;
    expect(await bodyOf('/large')).toEqual({ failed: 502, path: '/large' });
    expect((await ask(nc, '{')).body).toEqual({ failed: 400, path: '' });
    expect(await Promise.all([bodyOf('/hang'), bodyOf('/hang')])).toEqual([
      { failed: 504, path: '/hang' },
      { failed: 503, path: '' },
    ]);
  });

  test('shares calls with the others of its name, each call going to one', async () => {
    const { server, mail, router } = await setUp();
    const counts = [0, 0];
    for (const index of [0, 1]) {
      const own = new router.constructor().GET('/', () => counts[index]++);
      await serve(own, await connectTo(server.url), { name: NAME });
    }
    await Promise.all(Array.from({ length: 200 }, () => mail.find('GET', '/')));
    expect(counts[0] + counts[1]).toBe(200);
    expect(Math.min(...counts)).toBeGreaterThan(0);
  });

  test('runs `concurrency` calls, holds `backlog` more, and rejects the rest', async () => {
    const { mail, router, serve, errors } = await setUp();
    const { open, opened } = gate();
    let started = 0;
    router.GET('/', () => {
      started++;
      return opened;
    });
    await serve({ concurrency: 3, backlog: 5 });
    const calls = Array.from({ length: 500 }, () => mail.find('GET', '/'));
    const refused = await Promise.all(calls.slice(8).map(failureOf));
    expect(new Set(refused.map(({ code }) => code))).toEqual(new Set([503]));
    expect(refused[0]).toMatchObject({
      message: 'The service "mail" is too busy',
      headers: { 'retry-after': '1' },
    });
    expect(started).toBe(3);
    open('done');
    expect(await Promise.all(calls.slice(0, 8))).toEqual(Array(8).fill('done'));
    expect(errors).toEqual([]);
  });

  test('does not start a call whose caller has given up', async () => {
    const { nc, mail, router, serve } = await setUp();
    const { open, opened } = gate();
    const started = [];
    router.GET('/:name', ({ name }) => {
      started.push(name);
      return opened;
    });
    await serve({ concurrency: 1 });
    const first = mail.find('GET', '/first');
    await failureOf(client(nc, { name: NAME, timeout: 50 }).find('GET', '/abandoned'));
    const last = mail.find('GET', '/last');
    await nc.flush();
    await sleep(60);
    open();
    await Promise.all([first, last]);
    expect(started).toEqual(['first', 'last']);
  });

  test('serves a fresh call when its backlog holds only calls that have timed out', async () => {
    const { nc, mail, router, serve } = await setUp();
    const { open, opened } = gate();
    router.GET('/:name', ({ name }) => opened.then(() => name));
    await serve({ concurrency: 1, backlog: 4 });
    const patient = [mail.find('GET', '/running'), mail.find('GET', '/waiting')];
    const hasty = client(nc, { name: NAME, timeout: 50 });
    await times(3, () => failureOf(hasty.find('GET', '/abandoned')));
    await nc.flush();
    await sleep(60);
    patient.push(...[1, 2, 3].map((n) => mail.find('GET', `/fresh${n}`)));
    expect(await failureOf(mail.find('GET', '/too-many'))).toMatchObject({ code: 503 });
    open();
    expect(await Promise.all(patient)).toEqual([
      'running',
      'waiting',
      'fresh1',
      'fresh2',
      'fresh3',
    ]);
  });

  test('survives an onError that throws, and a restart of the server', async () => {
    const { server, nc, mail, router, serve } = await setUp();
    const logged = catchLogs();
    router.GET('/fail', () => Promise.reject(new Error('first'))).POST('/', echo);
    await serve({ onError: () => Promise.reject('second') });
    expect(await failureOf(mail.find('GET', '/fail'))).toMatchObject({ code: 500 });
    expect(logged()).toEqual(['second']);
    await server.kill();
    await server.start();
    const hasty = client(nc, { name: NAME, timeout: 500 });
    await eventually(() => hasty.find('POST', '/', {}, 1)).toEqual({ headers: {}, body: 1 });
  });

  test('can be stopped twice, and leaves the connection open', async () => {
    const { mail, serve } = await setUp();
    const service = await serve();
    await Promise.all([service.stop(), service.stop(), service.closed]);
    await service.stop();
    expect((await failureOf(mail.find('GET', '/'))).message).toContain('is not being served');
  });

  test('takes no call that is made after stop()', async () => {
    const { mail, router, serve } = await setUp();
    router.GET('/', () => 'served');
    const service = await serve();
    expect(await mail.find('GET', '/')).toBe('served');
    void service.stop();
    expect((await failureOf(mail.find('GET', '/'))).message).toContain('is not being served');
  });

  test('fails to start if it may not subscribe', async () => {
    const user = { user: 'app', password: 'app', permissions: { subscribe: { deny: [CALLS] } } };
    const { serve } = await setUp(
      { authorization: { users: [user] } },
      { user: 'app', pass: 'app' },
    );
    await expect(serve()).rejects.toThrow(/Permissions Violation/);
  });
});

describe.each(['serve', 'work'])('the end of %s', (kind) => {
  test('is quiet when its user closes the connection', async () => {
    const setting = await setUp();
    const service = await setting[kind]();
    await setting.nc.drain();
    await service.closed;
    expect(setting.errors).toEqual([]);
  });

  test('is loud when the connection is lost for good', async () => {
    const setting = await setUp({}, { reconnect: false });
    const service = await setting[kind]();
    await setting.server.kill();
    const error = await failureOf(service.closed);
    expect(error.message).toContain('The connection to NATS is lost');
    await service.stop();
    expect(setting.errors).toEqual([error]);
  });

  test('comes on stop() also while the server is down', async () => {
    const setting = await setUp();
    const service = await setting[kind]();
    await setting.server.kill();
    await expect(service.stop()).resolves.toBeUndefined();
  });
});

describe('wrong use', () => {
  test('a name that is not a plain subject token is rejected', async () => {
    const { nc, router } = await setUp();
    for (const name of ['a.b', '*', '>', 'a b', '', 'a/b', 'é', 'a\n', 'x'.repeat(65), 7, null]) {
      expect(() => client(nc, { name })).toThrow('must be a plain subject token');
      await expect(serve(router, nc, { name })).rejects.toThrow('must be a plain subject token');
      await expect(work(router, nc, { name })).rejects.toThrow('must be a plain subject token');
    }
  });

  test('a wrong option or argument is named', async () => {
    const { nc, router, mail, serve: serveWith, work: workWith } = await setUp();
    const cases = [
      [() => serveWith({ concurency: 2 }), 'serve() has no option "concurency"'],
      [() => serveWith({ concurrency: 0 }), 'concurrency must be a whole number, 1 or more, not 0'],
      [() => workWith({ ackWait: '30s' }), 'ackWait must be a whole number of milliseconds'],
      [() => workWith({ backoff: [] }), 'backoff must be'],
      [() => workWith({ retention: 'limits' }), 'retention must be an object with any of maxJobs'],
      [() => workWith({ retention: { maxAge: 1 } }), 'retention has no option "maxAge"'],
      [() => client(nc), 'client() takes its options as { name,'],
      [() => client(nc, {}), 'the option name must be'],
      [() => client(Promise.resolve(nc), { name: NAME }), 'needs a NATS connection'],
      [() => serve(nc, router, { name: NAME }), 'needs a RouteManager'],
      [() => mail.find('/only-a-path'), 'needs a method and a path'],
      [() => mail.enqueue('POST', '/', {}, {}, { id: 7 }), 'id must be text'],
      [() => mail.enqueue('POST', '/', {}, {}, { id: '' }), 'id must be text'],
      [() => mail.enqueue('POST', '/', {}, {}, { dely: 5 }), 'has no option "dely"'],
      [() => mail.enqueue('POST', '/', {}, {}, { delay: -1 }), 'delay must be a whole number'],
      [() => workWith({ domain: 'a.b' }), 'domain must be one subject token'],
      [() => workWith({ apiPrefix: 'JS.*' }), 'apiPrefix must be a subject without wildcards'],
      [() => workWith({ domain: 'hub', apiPrefix: 'JS' }), 'domain or apiPrefix, but not both'],
      [() => client(nc, { name: NAME, headers: 'a: b' }), 'headers must be an object'],
      [async () => (await serveWith()).stop({ timeout: '1s' }), 'timeout must be a whole number'],
      [() => jobsAdmin(nc), 'jobsAdmin() needs a client'],
      [() => mail.retry('an id'), 'Give a letter from deadLetters()'],
    ];
    for (const [action, text] of cases) await expect(async () => action()).rejects.toThrow(text);
  });
});
