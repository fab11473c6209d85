import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { jetstreamManager } from '@nats-io/jetstream';
import { client } from 'one-track-nats';
import { vi } from 'vitest';
import { expect, onTestFinished, test } from '../support/concurrent.js';
import { startCluster } from '../support/nats-server.js';
import { scratchFolder, start } from '../support/processes.js';
import { CALLS, connectTo, eventually, JOBS, lettersOf, NAME, setUp, times } from './support.js';

vi.setConfig({ testTimeout: 180_000 });
const LONG = 120_000;

/** Starts workers as processes, and reads what they have noted. */
function fleet(urls, kind, options) {
  const folder = scratchFolder();
  return {
    async add() {
      const args = ['test/nats/worker.js', kind, urls, JSON.stringify(options), folder];
      const worker = start(process.execPath, ['--expose-gc', ...args]);
      await worker.printed(/ready/);
      return worker;
    },
    noted(list) {
      const file = join(folder, list);
      return existsSync(file) ? readFileSync(file, 'utf8').split('\n').slice(0, -1) : [];
    },
    mend: () => writeFileSync(join(folder, 'mended'), ''),
  };
}

/** Enqueues jobs, 32 at a time, and gives the ids of those that were accepted. One in 100 fails. */
async function produce(mail, count, pause = async (_index) => {}) {
  const accepted = [];
  let next = 0;
  await times(32, async () => {
    while (next < count) {
      const index = next++;
      await pause(index);
      const job = mail.enqueue('POST', index % 100 === 0 ? '/fail' : '/wait/5');
      await job.then(({ id }) => accepted.push(id));
    }
  });
  return accepted;
}

async function expectNoneLost(title, accepted, mail, workers) {
  let counts: Record<string, number>;
  const lost = async () => {
    const done = workers.noted('done');
    const dead = (await mail.deadLetters()).map(({ id }) => id);
    const ended = new Set([...done, ...dead]);
    counts = {
      accepted: accepted.length,
      dead: dead.length,
      repeated: done.length + dead.length - ended.size,
      lost: accepted.filter((id) => !ended.has(id)).length,
    };
    return counts.lost;
  };
  await expect.poll(lost, { timeout: LONG, interval: 500 }).toBe(0);
  console.log(title, counts);
  return counts;
}

test('10,000 jobs survive a killed worker and a restart of the server', async () => {
  const { server, nc } = await setUp();
  const mail = client(nc, { name: NAME, timeout: LONG });
  const workers = fleet(server.url, 'work', { ackWait: 2000, attempts: 5, backoff: 20 });
  const [victim] = await times(3, workers.add);
  const progress = (count) =>
    eventually(() => workers.noted('done').length, LONG).toBeGreaterThan(count);

  const trouble = (async () => {
    await progress(3000);
    victim.child.kill('SIGKILL');
    await progress(5000);
    await server.kill();
    await server.start();
  })();
  // Holding the last jobs back keeps the trouble midway, however fast the machine is.
  const accepted = await produce(mail, 10_000, (index) => index >= 8000 && trouble);

  const { dead } = await expectNoneLost('One server:', accepted, mail, workers);
  expect(accepted).toHaveLength(10_000);
  expect(dead).toBeGreaterThanOrEqual(100);
  expect((await victim.exited).signal).toBe('SIGKILL');
});

test('a cluster of three loses its leader, and no job', async () => {
  const servers = await startCluster(3);
  onTestFinished(() => Promise.all(servers.map((server) => server.stop())));
  const urls = servers.map(({ url }) => url);
  const nc = await connectTo(urls);
  const mail = client(nc, { name: NAME, timeout: LONG, replicas: 3 });
  const options = { ackWait: 2000, attempts: 5, backoff: 20, replicas: 3 };
  const workers = fleet(urls.join(), 'work', options);
  await times(3, workers.add);
  const { streams } = await jetstreamManager(nc);
  const { cluster, config } = await streams.info(JOBS.stream);
  expect(config.num_replicas).toBe(3);

  const trouble = (async () => {
    await eventually(() => workers.noted('done').length, LONG).toBeGreaterThan(700);
    await servers.find(({ name }) => name === cluster.leader).kill();
  })();
  const accepted = await produce(mail, 2000, (index) => index >= 1500 && trouble);

  await expectNoneLost('A cluster:', accepted, mail, workers);
  expect(accepted).toHaveLength(2000);
  expect((await streams.info(JOBS.stream)).cluster.leader).not.toBe(cluster.leader);
});

test('stop() under load responds to every call that was taken, and the process exits', async () => {
  const { server, mail } = await setUp();
  const services = fleet(server.url, 'serve', { concurrency: 16 });
  const service = await services.add();
  const answered = [];
  let sent = 0;
  const endings = times(64, async () => {
    try {
      for (;;) answered.push(await mail.find('POST', `/wait/20?id=${sent++}`));
    } catch (error) {
      return error.message;
    }
  });
  await eventually(() => answered.length).toBeGreaterThan(200);
  service.child.kill('SIGTERM');

  expect(await service.exited).toMatchObject({ code: 0, stderr: '' });
  expect(new Set(await endings)).toEqual(new Set(['The service "mail" is not being served']));
  expect(answered.sort()).toEqual(services.noted('started').sort());
});

test('stop() of a worker finishes every job that was taken, and the process exits', async () => {
  const { server, mail, manager, queued } = await setUp();
  await times(300, () => mail.enqueue('POST', '/wait/200'));
  const workers = fleet(server.url, 'work', {});
  const worker = await workers.add();
  await eventually(() => workers.noted('started').length).toBeGreaterThan(10);
  worker.child.kill('SIGTERM');

  expect(await worker.exited).toMatchObject({ code: 0, stderr: '' });
  expect(workers.noted('done').sort()).toEqual(workers.noted('started').sort());
  await eventually(queued).toBe(300 - workers.noted('done').length);
  expect(await manager.consumers.info(JOBS.stream, 'workers')).toMatchObject({
    num_ack_pending: 0,
  });
});

test('after stop({ timeout }) a worker process exits, although its server is frozen', async () => {
  const { server, mail } = await setUp();
  const workers = fleet(server.url, 'work', {});
  const worker = await workers.add();
  await mail.enqueue('POST', '/abortable');
  await eventually(() => workers.noted('started')).toHaveLength(1);
  server.signal('SIGSTOP');
  worker.child.kill('SIGINT');
  expect(await worker.exited).toMatchObject({ code: 0, stderr: '' });
  expect(workers.noted('errors')).toEqual([expect.stringContaining('left 1 unfinished')]);
});

test('a job that runs for three times ackWait runs once', async () => {
  const { server, mail, queued } = await setUp();
  const workers = fleet(server.url, 'work', { ackWait: 1500 });
  await times(2, workers.add);
  const { id } = await mail.enqueue('POST', '/wait/4500');
  await eventually(queued).toBe(0);
  expect(workers.noted('started')).toEqual([id]);
  expect(workers.noted('done')).toEqual([id]);
});

test.for([
  ['fails', '/fail', { status: 500, reason: 'Error: always fails' }, 0],
  ['kills its worker', '/kill', { status: undefined, reason: expect.stringMatching(/died/) }, 3],
])('a job that always %s is a dead letter, and can be retried', async ([, path, why, deaths]) => {
  const { server, mail, queued } = await setUp();
  const workers = fleet(server.url, 'work', { ackWait: 500, attempts: 3, backoff: 20 });
  const processes = await times(deaths + 1, workers.add);
  const { id } = await mail.enqueue('POST', path);

  const [letter] = await lettersOf(mail);
  expect(letter).toMatchObject({ id, attempts: 3, ...why });
  await eventually(() => processes.filter(({ child }) => child.signalCode).length).toBe(deaths);
  await eventually(queued).toBe(0);

  workers.mend();
  await mail.retry(letter);
  await eventually(() => workers.noted('done')).toEqual([id]);
  expect(await mail.deadLetters()).toEqual([]);
});

test('a job that kills its worker does not take its neighbours to the dead letters', async () => {
  const { server, mail, queued } = await setUp();
  for (const path of ['/wait/5', '/kill', '/wait/5']) await mail.enqueue('POST', path);
  const workers = fleet(server.url, 'work', { ackWait: 2500, attempts: 3 });
  for (let deaths = 0; deaths < 3; deaths++) await (await workers.add()).exited;
  await workers.add();
  await eventually(queued).toBe(0);
  expect(await mail.deadLetters()).toMatchObject([{ path: '/kill' }]);
  expect(new Set(workers.noted('done')).size).toBe(2);
});

test('a worker goes on after its consumer is deleted, and spaces its retries out', async () => {
  const { server, mail, manager } = await setUp();
  const workers = fleet(server.url, 'work', { attempts: 3, backoff: 200 });
  await workers.add();
  await manager.consumers.delete(JOBS.stream, 'workers');
  await mail.enqueue('POST', '/fail');
  await lettersOf(mail);
  expect(workers.noted('errors')).toContain(
    'The consumer of "mail" was deleted, and has been made anew',
  );
  const [first, second, third] = workers.noted('tried').map(Number);
  expect(second - first).toBeGreaterThan(195);
  expect(third - second).toBeGreaterThan(395);
});

test('a service outlives garbage, and each way for a call to end is its own', async () => {
  const { server, nc, mail } = await setUp();
  const outcome = (call) => call.catch(({ code }) => code);
  const nobody = await outcome(mail.find('POST', '/wait/0'));
  await fleet(server.url, 'serve', {}).add();
  nc.publish(CALLS, Uint8Array.of(255, 0));
  nc.publish(CALLS, '{"v":1,"method":"POST","path":"/wait/0"}');
  expect({
    nobody,
    late: await outcome(client(nc, { name: NAME, timeout: 50 }).find('POST', '/wait/600000')),
    empty: await outcome(mail.find('POST', '/wait/0')),
    largeRequest: await outcome(mail.find('POST', '/wait/0', {}, 'x'.repeat(2 ** 20))),
    largeAnswer: await outcome(mail.find('POST', '/large')),
  }).toEqual({ nobody: 503, late: 504, empty: undefined, largeRequest: 413, largeAnswer: 502 });
});

test('a flood far past the backlog is rejected, and is not kept in memory', async () => {
  const { server, nc } = await setUp();
  // Calls that timed out would leave the backlog, and make room for the flood.
  const mail = client(nc, { name: NAME, timeout: 600_000 });
  const services = fleet(server.url, 'serve', { concurrency: 4, backlog: 16 });
  const service = await services.add();
  async function memory() {
    const { length } = services.noted('memory');
    service.child.kill('SIGUSR2');
    await eventually(() => services.noted('memory')).toHaveLength(length + 1);
    return Number(services.noted('memory').at(-1));
  }
  const body = 'x'.repeat(50_000);
  const call = () => mail.find('POST', '/wait/600000', {}, body).catch(({ code }) => code);
  const before = await memory();
  for (let taken = 0; taken < 20; taken++) call();

  const codes = new Set();
  for (let round = 0; round < 40; round++)
    for (const code of await times(50, call)) codes.add(code);
  expect([...codes]).toEqual([503]);
  expect(services.noted('started')).toHaveLength(4);
  // 100 MB were sent, and the twenty calls that were taken hold 1 MB.
  expect((await memory()) - before).toBeLessThan(20e6);
});
