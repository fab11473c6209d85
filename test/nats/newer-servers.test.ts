// What only newer servers respond. Where no real one does so on demand, a stand-in takes over a
// stream's subject and gives the response, then passes the message on to the real stream.
import { RouteError } from 'one-track';
import { client } from 'one-track-nats';
import { describe, expect, onTestFinished, test } from '../support/concurrent.js';
import { startCluster } from '../support/nats-server.js';
import {
  connectTo,
  DEAD,
  eventually,
  failureOf,
  JOBS,
  lettersOf,
  NAME,
  needsVersion,
  setUp,
  times,
} from './support.js';

const apiError = (code, err_code, description) => ({ error: { code, err_code, description } });

async function standIn({ nc, manager }, { stream, subject }, response) {
  // With a wildcard, the stream still passes for one that takes its subject.
  await manager.streams.update(stream, { subjects: [`real.${stream}.*`] });
  const state = { tries: 0, isMended: false };
  nc.subscribe(subject, {
    callback(_error, message) {
      const { data, headers, reply } = message;
      state.tries++;
      if (state.isMended) nc.publish(`real.${stream}.message`, data, { headers, reply });
      else message.respond(JSON.stringify({ stream, seq: 0, ...response }));
    },
  });
  return state;
}

describe.for([
  ['a duplicate without a sequence number', { duplicate: true }],
  ['a lost election', apiError(503, undefined, 'raft: not leader')],
  ['a store that is closing', apiError(503, 10077, 'store is closed')],
])('%s is no confirmation', ([, response]) => {
  test('of a job', async () => {
    const setting = await setUp();
    const { nc, mail, queued } = setting;
    await mail.enqueue('POST', '/first');
    const server = await standIn(setting, JOBS, response);
    const hasty = client(nc, { name: NAME, timeout: 150 });
    expect(await failureOf(hasty.enqueue('POST', '/', {}, {}, { id: 'a' }))).toMatchObject({
      code: 504,
    });

    const { tries } = server;
    const stored = mail.enqueue('POST', '/', {}, {}, { id: 'a' });
    await eventually(() => server.tries).toBeGreaterThan(tries + 1);
    server.isMended = true;
    expect(await stored).toEqual({ id: 'a', duplicate: false });
    expect(await queued()).toBe(2);
  });

  test('of a dead letter', async () => {
    const setting = await setUp();
    const { mail, router, work, queued } = setting;
    router.POST('/', () => Promise.reject(new RouteError(422)));
    await work();
    const server = await standIn(setting, DEAD, response);
    await mail.enqueue('POST', '/');
    await eventually(() => server.tries).toBeGreaterThan(1);
    expect([await queued(), (await mail.stats()).dead]).toEqual([1, 0]);
    server.isMended = true;
    await eventually(queued).toBe(0);
    expect((await mail.stats()).dead).toBe(1);
  });

  test('of a retry', async () => {
    const setting = await setUp();
    const { nc, mail, work } = setting;
    await work({ attempts: 1 });
    await mail.enqueue('POST', '/missing');
    const [letter] = await lettersOf(mail);
    await standIn(setting, JOBS, response);
    const hasty = client(nc, { name: NAME, timeout: 150 });
    expect(await failureOf(hasty.retry(letter))).toMatchObject({ code: 504 });
    expect(await mail.deadLetters()).toEqual([letter]);
  });
});

/** Repeats a burst until JetStream has responded to `nc` with an error of this code. */
async function untilError(nc, code, burst) {
  let isSeen = false;
  nc.subscribe('_INBOX.>', {
    callback(_error, message) {
      isSeen ||= message.string().includes(`"err_code":${code}`);
    },
  });
  for (let round = 0; !isSeen; round++) await burst(round);
}

test('a server that has too many requests (error 10167) gets each job again', async () => {
  const { server, nc, mail, queued } = await setUp({ jetstream: { max_buffered_msgs: 2 } });
  needsVersion(server, { from: '2.11' });
  let confirmed = 0;
  await untilError(nc, 10167, async () => {
    confirmed += (await times(20, () => mail.enqueue('POST', '/'))).length;
    expect(await queued()).toBe(confirmed);
  });
});

test('a cluster that has the same id in process (error 10158) stores one job', async () => {
  const servers = await startCluster(3);
  onTestFinished(() => Promise.all(servers.map((server) => server.stop())));
  needsVersion(servers[0], { from: '2.11' });
  const nc = await connectTo(servers[0].url);
  const mail = client(nc, { name: NAME, replicas: 3, timeout: 60_000 });
  await untilError(nc, 10158, async (round) => {
    const jobs = await times(20, () => mail.enqueue('POST', '/', {}, {}, { id: `${round}` }));
    expect(jobs.filter(({ duplicate }) => !duplicate)).toHaveLength(1);
    expect((await mail.stats()).waiting).toBe(round + 1);
  });
}, 120_000);
