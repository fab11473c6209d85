// Each test starts the app on an empty database. The client calls it in this process, and `drain`
// runs its jobs, so no test opens a port or sleeps.
import RouteManager, { respond } from 'one-track';
import createClient from 'one-track-client';
import pg from 'pg';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { sql, startPostgres } from '../../test/support/postgres-server.js';
import app from './app.js';
import { mail } from './mail.js';
import { transaction } from './routes/steps.js';

const postgres = await startPostgres();
afterAll(postgres.stop);

const password = 'open sesame';
const tea = { body: { product: 'tea', quantity: 2 } };

async function startShop() {
  const url = await postgres.database();
  vi.stubEnv('DATABASE_URL', url);
  const { router, jobs, stop } = await app.start();
  onTestFinished(() => stop());
  const anonymous = createClient(router);
  return {
    url,
    anonymous,
    queue: jobs.queue,
    send: vi.spyOn(mail, 'send').mockReset().mockResolvedValue(),
    drain: () => jobs.queue.drain(router, { attempts: 1, onError() {}, onDeadLetter() {} }),
    async customer(email = 'ada@example.com') {
      await anonymous.POST('/accounts', { body: { email, password } });
      const { token } = await anonymous.POST('/accounts/tokens', { body: { email, password } });
      return createClient(router, { headers: { authorization: `Bearer ${token}` } });
    },
  };
}

test('a request without a token is a 401, in the error shape of the API', async () => {
  const { anonymous } = await startShop();
  expect(await anonymous.raw.GET('/orders')).toMatchObject({
    status: 401,
    body: { error: { status: 401, reason: 'Sign in first' } },
  });
});

test('a taken address and a wrong password are rejected', async () => {
  const { anonymous, customer } = await startShop();
  const api = await customer();
  expect(await api.GET('/accounts/me')).toEqual({ id: 1, email: 'ada@example.com' });
  const body = { email: 'Ada@example.com', password: 'another password' };
  await expect(anonymous.POST('/accounts', { body })).rejects.toMatchObject({ code: 409 });
  await expect(anonymous.POST('/accounts/tokens', { body })).rejects.toMatchObject({ code: 401 });
});

test('an invalid order is a 400 that lists the issues', async () => {
  const api = await (await startShop()).customer();
  await expect(
    api.POST('/orders', { body: { product: 'tea', quantity: 0 } }),
  ).rejects.toMatchObject({
    body: { error: { status: 400, issues: [{ in: 'body', path: '/quantity' }] } },
  });
});

test('only its customer sees an order', async () => {
  const { customer } = await startShop();
  const [owner, other] = [await customer(), await customer('bo@example.com')];
  const { status, headers, body } = await owner.raw.POST('/orders', tea);

  expect([status, headers.get('location')]).toEqual([201, '/orders/1']);
  expect(await owner.GET('/orders')).toEqual([body]);
  expect(await owner.GET('/orders/:id', { params: { id: 1 } })).toEqual(body);
  expect(await other.GET('/orders')).toEqual([]);
  expect((await other.raw.GET('/orders/:id', { params: { id: 1 } })).status).toBe(404);
});

test('an order gets one receipt, even if its job runs twice', async () => {
  const { customer, queue, drain, send } = await startShop();
  await (await customer()).POST('/orders', tea);
  expect(await drain()).toEqual({ done: 1, failed: 0 });
  await queue.enqueue('POST', '/jobs/receipts', {}, { order: 1 });
  expect(await drain()).toEqual({ done: 1, failed: 0 });
  expect(send.mock.calls).toEqual([['ada@example.com', 'Order 1: 2 tea for 7.00']]);
});

test('a receipt that could not be sent is sent when its job is retried', async () => {
  const { customer, queue, drain, send } = await startShop();
  send.mockRejectedValueOnce(new Error('The mail server is down'));
  await (await customer()).POST('/orders', tea);
  expect(await drain()).toEqual({ done: 0, failed: 1 });

  for (const letter of await queue.deadLetters()) await queue.retry(letter);
  expect(await drain()).toEqual({ done: 1, failed: 0 });
  expect(send).toHaveBeenCalledTimes(2);
});

test('twenty orders at once buy the last three cakes, and the others leave nothing behind', async () => {
  const { customer, drain } = await startShop();
  const api = await customer();
  const responses = await Promise.all(
    Array.from({ length: 20 }, () => api.raw.POST('/orders', { body: { product: 'cake' } })),
  );

  expect(responses.filter(({ status }) => status === 409)).toHaveLength(17);
  expect(await api.GET('/products')).toContainEqual({ name: 'cake', price: 500, stock: 0 });
  expect(await drain()).toEqual({ done: 3, failed: 0 });
});

test('an order whose commit fails leaves no job', async () => {
  const { url, customer, queue } = await startShop();
  // PostgreSQL checks a deferred constraint at the commit, after the job has been written.
  await sql(url, 'alter table orders add unique (product) deferrable initially deferred');
  const logged = vi.spyOn(console, 'error').mockReturnValue();
  onTestFinished(() => logged.mockRestore());
  const api = await customer();

  expect((await api.raw.POST('/orders', tea)).status).toBe(201);
  expect((await api.raw.POST('/orders', tea)).status).toBe(500);
  expect(await queue.stats()).toMatchObject({ waiting: 1 });
});

test('a handler that catches an SQL error cannot report a success', async () => {
  const pool = new pg.Pool({ connectionString: await postgres.database() });
  onTestFinished(() => pool.end());
  const router = new RouteManager().POST('/', transaction(pool), async (...args) => {
    await args[3].state.tx.query('select 1 / 0').catch(() => {});
    return 'saved';
  });
  expect((await respond(router, { method: 'POST', path: '/' }, { onError() {} })).status).toBe(500);
});

test('an expired session signs nobody in, and the nightly job removes it', async () => {
  const { url, customer, queue, drain } = await startShop();
  const expired = await customer();
  await sql(url, 'update sessions set expires_at = now()');
  await customer('bo@example.com');
  expect((await expired.raw.GET('/accounts/me')).status).toBe(401);

  await queue.enqueue('POST', '/jobs/session-removals');
  await drain();
  expect(await sql(url, 'select user_id from sessions')).toEqual([{ user_id: 2 }]);
});

test('jobs and the commands of the staff are closed to HTTP', async () => {
  const { anonymous } = await startShop();
  const responses = [
    await anonymous.raw.POST('/jobs/receipts', { body: { order: 1 } }),
    await anonymous.raw.POST('/jobs/session-removals'),
    await anonymous.raw.POST('/products/:product/stock', {
      params: { product: 'tea' },
      body: { quantity: 1 },
    }),
  ];
  expect(responses.map(({ status }) => status)).toEqual([404, 404, 404]);
});
