import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import RouteManager, { RouteError } from 'one-track';
import { client, serve, work } from 'one-track-nats';
import { afterAll } from 'vitest';
import { expect, onTestFinished, test } from '../support/concurrent.js';
import { startNats } from '../support/nats-server.js';
import {
  catchWarnings,
  connectTo,
  eventually,
  failureOf,
  JOBS,
  NAME,
  needsVersion,
  setUp,
} from './support.js';

const page = readFileSync(new URL('../../docs/reference/nats.md', import.meta.url), 'utf8');
const ROLES = JSON.parse(/## Permissions.*?```json(.*?)```/s.exec(page)[1]);

/** Each way to take one documented permission from one role. */
const GAPS = Object.entries(ROLES).flatMap(([role, permissions]) =>
  Object.entries(permissions).flatMap(([operation, subjects]) =>
    subjects.map((subject) => ({ role, operation, subject })),
  ),
);

function userOf(role, suffix, gap) {
  const permissions = structuredClone(ROLES[role]);
  if (gap?.role === role) {
    const others = permissions[gap.operation].filter((subject) => subject !== gap.subject);
    // An empty list would allow everything.
    permissions[gap.operation] = [...others, 'nothing'];
  }
  return { user: role + suffix, password: 'test', permissions };
}

// Each case has an account of its own, and so starts without streams. The last lacks nothing.
const accounts = [...GAPS, undefined].map((gap, index) => [
  `CASE${index}`,
  { jetstream: 'enabled', users: Object.keys(ROLES).map((role) => userOf(role, index, gap)) },
]);
const server = await startNats({ accounts: Object.fromEntries(accounts) });
afterAll(server.stop);

/** A server whose acknowledgements have two more tokens in their subjects. */
async function withNewAcks() {
  needsVersion(server, { from: '2.14' });
  const feature_flags = { js_ack_fc_v2: true };
  const own = await startNats({ accounts: Object.fromEntries(accounts), feature_flags });
  onTestFinished(own.stop);
  return own;
}

/** Does all that the package can, each thing as its role. Rejects with the first error of any kind. */
async function useEverything(index, { url }) {
  const as = (role) => connectTo(url, { user: role + index, pass: 'test' });
  const clientAs = async (role) => client(await as(role), { name: NAME });
  let onError: (error: unknown) => void;
  const reported = new Promise((_resolve, reject) => {
    onError = reject;
  });
  let onDeadLetter: (letter: unknown) => void;
  const nextLetter = () =>
    new Promise((resolve) => {
      onDeadLetter = resolve;
    });
  const router = new RouteManager()
    .GET('/', () => 'pong')
    .POST('/', () => Promise.reject(new RouteError(429)));

  async function run() {
    await serve(router, await as('service'), { name: NAME, onError });
    const response = await (await clientAs('caller')).find('GET', '/');
    const operator = await clientAs('operator');
    await operator.stats();
    const options = { attempts: 2, backoff: 0, onDeadLetter: (letter) => onDeadLetter(letter) };
    await work(router, await as('worker'), { name: NAME, onError, ...options });
    const first = nextLetter();
    await (await clientAs('producer')).enqueue('POST', '/', {}, {}, { delay: 20 });
    await first;
    const [letter] = await operator.deadLetters();
    const second = nextLetter();
    await operator.retry(letter);
    await operator.discard(await second);
    await eventually(() => operator.stats()).toEqual({ waiting: 0, active: 0, dead: 0 });
    return response;
  }
  return Promise.race([run(), reported]);
}

test('users with exactly the documented permissions can do everything', async () => {
  expect(await useEverything(GAPS.length, server)).toBe('pong');
});

test('so they can on a server with js_ack_fc_v2', async () => {
  expect(await useEverything(GAPS.length, await withNewAcks())).toBe('pong');
});

test.for(GAPS)('a $role that may not $operation to $subject is told so', async (gap) => {
  const [start, afterWildcards] = gap.subject.replace('>', '').split('*.*');
  const own = afterWildcards ? await withNewAcks() : server;
  const { message } = await failureOf(useEverything(GAPS.indexOf(gap), own));
  const operation = gap.operation === 'publish' ? 'Publish' : 'Subscription';
  expect(message).toContain(`Violation for ${operation} to "${start}`);
});

const authorization = (permissions) => ({
  authorization: {
    users: [
      { user: 'admin', password: 'test' },
      { user: 'app', password: 'test', permissions },
    ],
  },
});

async function withUser(permissions, settings = {}) {
  const setting = await setUp(
    { ...authorization(permissions), ...settings },
    { user: 'admin', pass: 'test' },
  );
  return { ...setting, app: await connectTo(setting.server.url, { user: 'app', pass: 'test' }) };
}

test('a worker that may not acknowledge runs a good job once, and goes on when it may', async () => {
  const { server, app, mail, router, errors, queued } = await withUser({
    publish: { deny: ['$JS.ACK.>'] },
  });
  const runs = [];
  router.POST('/:name', ({ name }) => void runs.push(name));
  const onError = (error) => errors.push(error.message);
  await work(router, app, { name: NAME, concurrency: 1, ackWait: 100, timeout: 60_000, onError });
  await mail.enqueue('POST', '/first');
  await eventually(() => errors).toEqual([
    expect.stringMatching(/cannot be acknowledged.*\$JS\.ACK/),
  ]);
  await sleep(1200);
  await mail.enqueue('POST', '/second');
  await sleep(300);
  expect(runs).toEqual(['first']);

  await server.reload(authorization({ publish: ['>'] }));
  await eventually(queued).toBe(0);
  expect([runs, errors.length, await mail.deadLetters()]).toEqual([['first', 'second'], 1, []]);
});

test('a producer that may only publish is told of a missing stream, and of limits that it cannot enforce', async () => {
  const { server, app, mail, queued } = await withUser(ROLES.producer, { old: true });
  needsVersion(server, { before: '2.10.5' });
  const warnings = catchWarnings();
  const producer = client(app, { name: NAME, retention: { maxBytes: 10_000 } });
  expect(await failureOf(producer.enqueue('POST', '/'))).toMatchObject({
    code: 503,
    message: expect.stringMatching(`${JOBS.stream} is missing.*STREAM.INFO.${JOBS.stream}`),
  });
  await mail.enqueue('POST', '/');
  await producer.enqueue('POST', '/');
  expect(await queued()).toBe(2);
  expect(warnings()).toEqual([expect.stringContaining('cannot enforce its retention limits')]);
});
