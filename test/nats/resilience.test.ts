import { once } from 'node:events';
import { createConnection, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { RouteError } from 'one-track';
import { client, work as startWork } from 'one-track-nats';
import { expect, onTestFinished, test } from '../support/concurrent.js';
import { scratchFolder, start } from '../support/processes.js';
import { AGES, connectTo, eventually, gate, JOBS, NAME, setUp, times } from './support.js';

/** A loopback proxy to a server that passes so many bytes a second in each direction. */
async function slowLinkTo(url, bytesPerSecond) {
  const { hostname, port } = new URL(url);
  async function forward(from, to) {
    for await (const chunk of from) {
      await sleep((1000 * chunk.length) / bytesPerSecond);
      to.write(chunk);
    }
  }
  const proxy = createServer((near) => {
    const far = createConnection(Number(port), hostname);
    const close = () => [near, far].map((socket) => socket.destroy());
    Promise.race([forward(near, far), forward(far, near)]).then(close, close);
  });
  await once(proxy.listen(0, hostname), 'listening');
  onTestFinished(() => void proxy.close());
  return `nats://${hostname}:${proxy.address().port}`;
}

test('jobs that arrive while a handler blocks the process all run, on their first attempt', async () => {
  const { server, mail, queued } = await setUp();
  const options = JSON.stringify({ attempts: 1, ackWait: 600_000 });
  const worker = start(process.execPath, [
    'test/nats/worker.js',
    'work',
    server.url,
    options,
    scratchFolder(),
  ]);
  await worker.printed(/ready/);
  await mail.enqueue('POST', '/block/3500');
  await worker.printed(/blocking/);
  await times(5, () => mail.enqueue('POST', '/wait/0'));
  await eventually(queued).toBe(0);
  expect(await mail.deadLetters()).toEqual([]);
});

test('a 900 kB job is stored and run once over a link of 300 kB a second', async () => {
  const { server, router, errors, queued } = await setUp();
  const slow = await connectTo(await slowLinkTo(server.url, 300_000));
  const runs = [];
  router.POST(
    '/',
    (_params, _headers, body, { attempt }) => void runs.push([body.length, attempt]),
  );
  await client(slow, { name: NAME, timeout: 30_000 }).enqueue('POST', '/', {}, 'x'.repeat(900_000));
  await startWork(router, slow, { name: NAME, onError: (error) => errors.push(error) });
  await eventually(queued).toBe(0);
  expect({ runs, errors }).toEqual({ runs: [[900_000, 1]], errors: [] });
  expect(slow.stats().outBytes).toBeLessThan(1_000_000);
});

test('large jobs are pulled a few at a time', async () => {
  const { nc, mail, router, work, queued } = await setUp();
  const batches = [];
  nc.subscribe('$JS.API.CONSUMER.MSG.NEXT.>', {
    callback: (_error, pull) => batches.push(pull.json().batch),
  });
  router.POST('/', () => {});
  await times(6, () => mail.enqueue('POST', '/', {}, 'x'.repeat(900_000)));
  await work();
  await eventually(queued).toBe(0);
  expect(batches.slice(0, 3)).toEqual([2, 2, 2]);
});

test('a job that ends during a restart of the server is acknowledged afterwards', async () => {
  const { server, mail, router, work, queued } = await setUp();
  const { open, opened } = gate();
  let runs = 0;
  router.POST('/', () => {
    runs++;
    return opened;
  });
  const worker = await work({ attempts: 1, ackWait: 1000 });
  await mail.enqueue('POST', '/');
  await eventually(() => runs).toBe(1);
  await server.kill('SIGTERM');
  open();
  await sleep(1000);
  await server.start();
  await worker.stop();
  await eventually(queued).toBe(0);
  expect([runs, await mail.deadLetters()]).toEqual([1, []]);
});

test.for([
  ['succeeds', () => undefined],
  ['fails for good', () => Promise.reject(new RouteError(422))],
])(
  'a job that %s after its stream was deleted leaves the new job of its number',
  async ([, end]) => {
    const { mail, manager, router, work, errors, queued } = await setUp();
    const old = gate();
    const started = [];
    router.POST('/:name', ({ name }) => {
      started.push(name);
      return name === 'old' ? old.opened.then(end) : undefined;
    });
    const worker = await work({ concurrency: 1 });
    await mail.enqueue('POST', '/old');
    await eventually(() => started).toEqual(['old']);
    const stopped = worker.stop();
    await manager.streams.delete(JOBS.stream);
    await mail.enqueue('POST', '/new');
    await manager.consumers.add(JOBS.stream, { durable_name: 'workers', ack_policy: 'explicit' });
    await sleep(30);
    old.open();
    await stopped;
    expect(await queued()).toBe(1);
    expect(errors.join()).toContain('because its stream was deleted');
    await work();
    await eventually(() => started).toEqual(['old', 'new']);
  },
);

test('a job whose consumer is deleted while it runs is acknowledged, and runs once', async () => {
  const { mail, manager, router, work, queued } = await setUp();
  const { open, opened } = gate();
  const started = [];
  router.POST('/:name', ({ name }) => {
    started.push(name);
    return opened;
  });
  for (const path of ['/first', '/second']) await mail.enqueue('POST', path);
  await work({ concurrency: 1 });
  await eventually(() => started).toEqual(['first']);
  await manager.consumers.delete(JOBS.stream, 'workers');
  open();
  await eventually(queued).toBe(0);
  expect(started).toEqual(['first', 'second']);
});

test('a retry waits for retry-after, and jobs that fail together return apart', async () => {
  const { mail, router, work, queued } = await setUp();
  const failedAt = new Map();
  const waits = { limited: [], plain: [] };
  router.POST('/:kind', ({ kind }, _headers, _body, { id, attempt }) => {
    if (attempt > 1) return void waits[kind].push(performance.now() - failedAt.get(id));
    failedAt.set(id, performance.now());
    throw new RouteError(429, 'Slow down', {
      headers: kind === 'limited' ? { 'retry-after': 2 } : {},
    });
  });
  await times(50, () => mail.enqueue('POST', '/plain'));
  await mail.enqueue('POST', '/limited');
  await work({ backoff: undefined, concurrency: 51 });
  await eventually(queued).toBe(0);
  expect(waits.limited[0]).toBeGreaterThan(1995);
  expect(Math.min(...waits.plain)).toBeGreaterThan(995);
  expect(Math.max(...waits.plain)).toBeGreaterThan(1150);
});

test('a worker claims its running jobs as soon as it has reconnected', async () => {
  const { server, nc, mail, router, work } = await setUp();
  const { opened } = gate();
  const claims = [];
  nc.subscribe('$JS.ACK.>', { callback: (_error, message) => claims.push(message.string()) });
  router.POST('/', () => opened);
  await mail.enqueue('POST', '/');
  await work({ ackWait: 600_000 });
  await eventually(() => mail.stats()).toMatchObject({ active: 1 });
  await server.kill('SIGTERM');
  await server.start();
  await eventually(() => claims).toEqual(['+WPI']);
});

test.for(AGES)(
  'a worker goes on after a crash makes the server forget its deliveries (old: $old)',
  async (age) => {
    const { server, mail, router, work } = await setUp(age);
    const { open, opened } = gate();
    const done = new Set();
    let held = 0;
    router.POST('/', async (_params, _headers, _body, { id }) => {
      // The server saves a consumer's state ten times a second, so it has not saved these deliveries.
      if (done.size >= 100 && ++held === 10) server.kill().then(server.start).then(open);
      if (held > 0) await opened;
      done.add(id);
    });
    await times(500, () => mail.enqueue('POST', '/'));
    await work({ ackWait: 2000 });
    await opened;
    await eventually(() => done.size).toBe(500);
    await eventually(() => mail.stats()).toEqual({ waiting: 0, active: 0, dead: 0 });
  },
);
