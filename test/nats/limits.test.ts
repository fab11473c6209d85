import { jetstreamManager } from '@nats-io/jetstream';
import RouteManager, { RouteError } from 'one-track';
import { client, work as startWork } from 'one-track-nats';
import { describe, expect, onTestFinished, test } from '../support/concurrent.js';
import { startCluster } from '../support/nats-server.js';
import {
  AGES,
  catchWarnings,
  connectTo,
  DEAD,
  eventually,
  JOBS,
  limitedAccount,
  NAME,
  needsVersion,
  setUp,
  times,
} from './support.js';

/** Resolves with the job's id if it was confirmed, and with nothing if the queue was full. */
const offer = (producer, size = 0) =>
  producer.enqueue('POST', '/', undefined, 'x'.repeat(size)).then(
    ({ id }) => id,
    (error) => {
      if (error.code !== 507) throw error;
    },
  );

const confirmedOf = async (offers) => (await offers).flat().filter(Boolean).sort();

/** Starts a worker that notes the ids of the jobs that it runs. */
async function recorder(nc, options) {
  const ran = new Set();
  const router = new RouteManager().POST(
    '/',
    (_params, _headers, _body, { id }) => void ran.add(id),
  );
  await startWork(router, nc, options);
  return () => [...ran].sort();
}

// A current server enforces the limits itself, and on an old one the clients do.
describe.for(AGES)('on a server with old: $old', (age) => {
  test('no confirmed job is lost, across byte limits and job sizes', async () => {
    const { nc, manager } = await setUp(age);
    for (const maxBytes of [2000, 9999, 30_000]) {
      // Whether the server would evict depends on how the jobs' size divides the limit.
      for (const size of [0, 7, 19, 33, 64, 101, 500, 1500]) {
        const name = `sweep-${maxBytes}-${size}`;
        const producer = client(nc, { name, retention: { maxBytes } });
        const confirmed = await confirmedOf(times(300, () => offer(producer, size)));
        const { state } = await manager.streams.info(`one-track-${name}-jobs`);
        expect(state, name).toMatchObject({ first_seq: 1, messages: confirmed.length });
        // One producer fills the stream to within one job of the limit.
        expect(state.bytes, name).toBeLessThanOrEqual(maxBytes);
        expect(state.bytes + state.bytes / state.messages, name).toBeGreaterThan(maxBytes);
        await eventually(await recorder(nc, { name })).toEqual(confirmed);
      }
    }
  }, 120_000);

  test("producers without the option obey the worker's limit, and overshoot only a little", async () => {
    const { server, nc, manager, work } = await setUp(age);
    await (await work({ retention: { maxBytes: 30_000 } })).stop({ timeout: 0 });
    const producers = await times(6, async () =>
      client(await connectTo(server.url), { name: NAME }),
    );
    const confirmed = await confirmedOf(times(600, (n) => offer(producers[n % 6])));
    const { state } = await manager.streams.info(JOBS.stream);
    expect(state.bytes).toBeLessThan(33_000);
    await eventually(await recorder(nc, { name: NAME })).toEqual(confirmed);
    await eventually(() => offer(producers[0])).toBeTypeOf('string');
  });

  test('a cluster with maxJobs loses no confirmed job to many producers', async () => {
    const servers = await startCluster(3, age);
    onTestFinished(() => Promise.all(servers.map((server) => server.stop())));
    const connections = await times(6, (n) => connectTo(servers[n % 3].url));
    const options = { name: NAME, replicas: 3, retention: { maxJobs: 20 } };
    const ran = await recorder(connections[0], { ...options, concurrency: 2 });
    const producers = connections.map((nc) => client(nc, { ...options, timeout: 60_000 }));
    const confirmed = await confirmedOf(
      times(48, async (n) => {
        const ids = [];
        while (ids.length < 40) ids.push(await offer(producers[n % 6]));
        return ids;
      }),
    );
    await eventually(ran, 60_000).toEqual(confirmed);
    // The limit was met again and again.
    expect(confirmed.length).toBeGreaterThan(40);
    expect(confirmed.length).toBeLessThan(48 * 40);
    const { config } = await (await jetstreamManager(connections[0])).streams.info(JOBS.stream);
    expect(config.num_replicas).toBe(3);
  }, 120_000);

  test('a full stream of dead letters keeps its letters, and failed jobs stay queued', async () => {
    const { mail, manager, router, work, errors, announced, queued } = await setUp(age);
    router.POST('/', () => Promise.reject(new RouteError(422)));
    await work({ retention: { deadLetterBytes: 3000 } });
    await times(30, () => offer(mail));
    await eventually(() => announced.length + errors.length).toBe(30);
    const { state } = await manager.streams.info(DEAD.stream);
    expect(state).toMatchObject({ first_seq: 1, messages: announced.length });
    expect(state.bytes).toBeLessThanOrEqual(3000);
    await eventually(queued).toBe(errors.length);
    expect(errors[0].message).toMatch(/stays queued.*maximum bytes exceeded/);
  });

  test('an account that requires sizes says which options to set, and works with them', async () => {
    const [account, user] = limitedAccount({ max_file: 60_000, max_bytes_required: true });
    const { nc, manager, work } = await setUp({ ...account, ...age }, user);
    catchWarnings();
    await expect(work()).rejects.toThrow('set retention.maxBytes and retention.deadLetterBytes');
    const options = { name: NAME, retention: { maxBytes: 30_000, deadLetterBytes: 30_000 } };
    // Near the limit, the jobs wait in turn for a round trip each.
    const producer = client(nc, { ...options, timeout: 60_000 });
    const confirmed = await confirmedOf(times(300, () => offer(producer)));
    expect(confirmed.length).toBeGreaterThan(100);
    await eventually(await recorder(nc, options)).toEqual(confirmed);
    expect((await manager.streams.info(DEAD.stream)).config.max_bytes).toBe(30_000);
  });
});

test('an existing stream with an unsafe limit is warned of, and kept short of it', async () => {
  const { server, nc, mail, manager } = await setUp({ old: true });
  needsVersion(server, { before: '2.10.5' });
  const warnings = catchWarnings();
  const config = { retention: 'workqueue', discard: 'new', max_bytes: 30_000 };
  await manager.streams.add({ name: JOBS.stream, subjects: [JOBS.subject], ...config });
  const confirmed = await confirmedOf(times(300, () => offer(mail)));
  expect(confirmed.length).toBeGreaterThan(100);
  await eventually(await recorder(nc, { name: NAME })).toEqual(confirmed);
  expect(warnings()).toEqual([expect.stringMatching(/max_bytes 30000.* before 2\.10\.5 can lose/)]);
});
