import { once } from 'node:events';
import { createServer } from 'node:net';
import { inspect } from 'node:util';
import RouteManager, { RouteError } from 'one-track';
import { postgresQueue } from 'one-track-postgres';
import pg from 'pg';
import { describe, expect, onTestFinished, test } from 'vitest';
import { sql } from '../support/postgres-server.js';
import { add, drainBodies, EMPTY, openPool, openQueue, useServer } from './support.js';

const server = useServer();
const SECRET = 'hunter2-secret';
const UNUSED = 'postgres://127.0.0.1/unused';

const failureOf = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );

describe('wrong arguments throw at once', () => {
  test.each([
    ['nothing', undefined],
    ['null', null],
    ['a URL of something else', `mysql://app:${SECRET}@127.0.0.1/shop`],
    ['settings', { connectionString: UNUSED, password: SECRET }],
    ['a client', new pg.Client({ password: SECRET })],
  ])('%s in place of a pool', (_what, target) => {
    expect(() => postgresQueue(target, { name: 'shop' })).toThrow(
      new TypeError('postgresQueue() takes a pg.Pool or a postgres:// URL first'),
    );
  });

  test.each([undefined, '', 'a b', 'a/dead', "a'; --", 'a"b', 'é', 'x'.repeat(65), 7])(
    'the name %j',
    (name) => {
      expect(() => postgresQueue(UNUSED, { name })).toThrow(/option name must be .*1 to 64/);
    },
  );

  test.each(['', 'Jobs', 'my-jobs', '1st', 'pg_jobs', 'a"; --', 'a.b', 'x'.repeat(51), null])(
    'the schema %j',
    (schema) => {
      expect(() => postgresQueue(UNUSED, { name: 'shop', schema })).toThrow(
        /option schema must be 1 to 50 lower-case letters/,
      );
    },
  );

  test('a misspelt option', () => {
    expect(() => postgresQueue(UNUSED, { name: 'shop', shema: 'x' })).toThrow('no option "shema"');
  });
});

test('a body that is too large, or that JSON cannot hold, stores nothing', async () => {
  const queue = openQueue(await server.database());
  await expect(add(queue, 'x'.repeat(1024 * 1024))).rejects.toMatchObject({
    code: 413,
    message: expect.stringContaining('1048576 bytes'),
  });
  const circular = {};
  circular.self = circular;
  for (const body of [circular, { total: 1n }]) {
    await expect(add(queue, body)).rejects.toMatchObject({ code: 400 });
  }
  expect(await queue.stats()).toEqual(EMPTY);
});

describe('a server that cannot be used gives a 503 without the password', () => {
  /** The port of a server that treats each connection so, or of one that has closed. */
  async function portOf(onConnection) {
    const listener = createServer(onConnection).listen(0, '127.0.0.1');
    await once(listener, 'listening');
    const { port } = listener.address();
    if (onConnection) onTestFinished(() => void listener.close());
    else await once(listener.close(), 'close');
    return port;
  }
  const at = (port) => `postgres://postgres:${SECRET}@127.0.0.1:${port}/postgres`;
  const hangUp = (socket) => socket.resume().end();
  const silent = async () => at(await portOf((socket) => socket.resume()));

  test.each([
    ['nothing listens', async () => at(await portOf()), /ECONNREFUSED/],
    ['the server hangs up', async () => at(await portOf(hangUp)), /terminated|ECONNRESET/],
    [
      'the server is silent',
      async () => openPool(await silent(), { connectionTimeoutMillis: 100 }),
      /timeout/,
    ],
    ['the password is wrong', () => at(server.port), /password authentication failed/],
    ['the database is missing', () => `${server.url}_gone`, /"postgres_gone" does not exist/],
  ])('%s', async (_what, target, cause) => {
    const queue = openQueue(await target());
    const letter = { sequence: 1, failedAt: new Date().toISOString() };
    for (const use of [
      () => add(queue, 'job'),
      () => queue.stats(),
      () => queue.deadLetters(),
      () => queue.retry(letter),
      () => queue.work(new RouteManager()),
      () => queue.drain(new RouteManager()),
    ]) {
      const error = await failureOf(use());
      expect(error).toMatchObject({ code: 503, message: expect.stringMatching(cause) });
      expect(inspect(error, { depth: 10 })).not.toMatch(new RegExp(`${SECRET}|${server.password}`));
    }
  });
});

test('a malformed URL is a TypeError without the password', async () => {
  const error = await failureOf(add(openQueue(`postgres://app:${SECRET}@127.0.0.1:port/shop`)));
  expect(String(error)).toBe('TypeError: Invalid URL');
  expect(inspect(error, { depth: 10 })).not.toContain(SECRET);
});

describe('rights', () => {
  let roles = 0;

  /** A new database, and a role that may do no more than connect to it. */
  async function setUp() {
    const admin = await server.database();
    const role = `app_${++roles}`;
    await sql(admin, `CREATE ROLE ${role} LOGIN PASSWORD '${SECRET}'`);
    const url = Object.assign(new URL(admin), { username: role, password: SECRET }).href;
    return { admin, role, queue: openQueue(url) };
  }

  async function failAndRetry(queue) {
    await add(queue, 'job');
    const errors = [];
    const router = new RouteManager().POST('/job', (_params, _headers, _body, { attempt }) => {
      throw new RouteError(attempt === 1 ? 429 : 422);
    });
    await queue.drain(router, { backoff: 0, onError: (e) => errors.push(e), onDeadLetter() {} });
    await queue.retry((await queue.deadLetters())[0]);
    expect(await drainBodies(queue)).toEqual(['job']);
    expect(errors).toEqual([]);
  }

  test('a role that cannot create the schema is told what it needs, and works once it owns it', async () => {
    const { admin, role, queue } = await setUp();
    await expect(add(queue, 'lost')).rejects.toMatchObject({
      code: 503,
      message: expect.stringMatching(/permission denied for database.*own the schema "one_track"/),
    });
    await sql(admin, `CREATE SCHEMA one_track AUTHORIZATION ${role}`);
    await failAndRetry(queue);
  });

  test('once the queue exists, the documented grants are enough', async () => {
    const { admin, role, queue } = await setUp();
    await openQueue(admin).stats();
    await expect(add(queue, 'lost')).rejects.toThrow('permission denied for schema one_track');
    await sql(
      admin,
      `GRANT USAGE ON SCHEMA one_track TO ${role};
      GRANT SELECT ON ALL TABLES IN SCHEMA one_track TO ${role}`,
    );
    await expect(add(queue, 'lost')).rejects.toMatchObject({
      code: 503,
      message: expect.stringContaining('permission denied for table job_common'),
    });
    await sql(
      admin,
      `GRANT INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA one_track TO ${role};
      GRANT USAGE ON ALL SEQUENCES IN SCHEMA one_track TO ${role}`,
    );
    await failAndRetry(queue);
  });
});

test("a database's encoding can reject a job, but never a dead letter's reason", async () => {
  await sql(server.url, "CREATE DATABASE latin ENCODING 'LATIN1' TEMPLATE template0");
  const queue = openQueue(server.url.replace(/postgres$/, 'latin'));
  await expect(add(queue, '🚂')).rejects.toThrow(/no equivalent in encoding "LATIN1"/);
  await add(queue, 'é');
  const router = new RouteManager().POST('/job', () => new RouteError(422, 'No 🚂'));
  await queue.drain(router, { onDeadLetter() {} });
  expect(await queue.deadLetters()).toMatchObject([{ body: 'é', reason: 'No 🚂' }]);
});
