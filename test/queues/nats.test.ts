import { connect } from '@nats-io/transport-node';
import RouteManager from 'one-track';
import { client, natsQueue } from 'one-track-nats';
import { afterAll } from 'vitest';
import { expect, onTestFinished, test } from '../support/concurrent.js';
import { startNats } from '../support/nats-server.js';
import { eventually, failureOf } from '../support/waiting.js';
import { queueCases } from './cases.js';

const server = await startNats();
afterAll(server.stop);

queueCases((options) => natsQueue(() => connect({ servers: server.url }), options), {
  system: 'nats',
  sizeLimit: 1_044_480,
  delayedCountAs: 'active',
  wrongDb: 'cannot join a transaction',
  drains: false,
});

test("a queue runs a client's jobs, and leaves open the connection that it was given", async () => {
  const nc = await connect({ servers: server.url });
  onTestFinished(() => nc.close());
  const queue = natsQueue(nc, { name: 'given' });
  const subjects = [];
  const router = new RouteManager().POST('/', (_params, _headers, _body, { nats }) => {
    subjects.push(nats.subject);
  });
  await queue.work(router, { ackWait: 60_000 });
  await client(nc, { name: 'given' }).enqueue('POST', '/');
  await eventually(() => subjects).toEqual(['one-track.given.jobs']);
  await queue.close();
  expect(nc.isClosed()).toBe(false);
});

test('a queue connects on first use, gives 503 while it cannot, and tries again', async () => {
  const own = await startNats({ authorization: { user: 'app', password: 'hunter-2' } });
  onTestFinished(own.stop);
  await own.kill();
  const connections = [];
  const open = async () => {
    connections.push(await connect({ servers: own.url, user: 'app', pass: 'hunter-2' }));
    return connections.at(-1);
  };
  const queue = natsQueue(open, { name: 'mail' });
  const { code, message } = await failureOf(queue.enqueue('POST', '/'));
  expect([code, message]).toEqual([503, 'Could not connect to NATS: connection refused']);
  await own.start();
  await Promise.all([queue.enqueue('POST', '/'), queue.stats()]);
  await queue.close();
  expect(connections.map((nc) => nc.isClosed())).toEqual([true]);
});
