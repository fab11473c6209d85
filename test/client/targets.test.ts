import { connect } from '@nats-io/transport-node';
import RouteManager from 'one-track';
import createClient from 'one-track-client';
import { memoryQueue } from 'one-track-jobs';
import { client, serve, work } from 'one-track-nats';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { listen } from '../support/http.js';
import { HTTP_SERVERS } from '../support/http-servers.js';
import { startNats } from '../support/nats-server.js';
import { CASES, ENDLESS_STREAM_CASES, OPTIONS } from './cases.js';
import { router } from './routes.js';

const ALL_CASES = Object.entries({ ...CASES, ...ENDLESS_STREAM_CASES });
const quiet = { onError() {} };
const placeOrder = (api) =>
  api.on('order.placed', '/orders/:id', { params: { id: 7 }, body: { a: 1 } });
const PLACED = { method: 'ORDER.PLACED', params: { id: '7' }, body: { a: 1 } };

describe.each(['Node', 'Koa 3', 'Fetch'])('a URL, served by %s', (name) => {
  const mounted = new RouteManager().use('/api', router);

  test.for(ALL_CASES)('%s', async ([, { run, expected }]) => {
    const origin = await listen(HTTP_SERVERS[name](mounted, quiet));
    expect(await run(createClient(`${origin}/api/`, OPTIONS))).toEqual(expected);
  });
});

describe('a router', () => {
  test.for(ALL_CASES)('%s', async ([, { run, expected }]) => {
    expect(await run(createClient(router, OPTIONS))).toEqual(expected);
  });

  test('on() sends an event name', async () => {
    expect(await placeOrder(createClient(router))).toMatchObject(PLACED);
  });
});

test('a queue gets the request as a job, and the options as they are', async () => {
  const queue = memoryQueue();
  const jobs = createClient(queue, OPTIONS);
  expect(Object.keys(jobs)).toEqual(['enqueue']);

  const input = { params: { to: 'a/b' }, query: { urgent: true }, body: { at: new Date(0) } };
  await expect(jobs.enqueue('POST', '/send/:to', input, { db: {} })).rejects.toThrow(/\bdb\b/);
  await jobs.enqueue('POST', '/send/:to', input, { id: 'one', delay: 60_000 });

  const seen = [];
  const routes = new RouteManager().POST('/send/:to', (params, headers, body, { id, query }) => {
    seen.push({ id, ...params, ...query, ...body, token: headers.authorization });
  });
  expect(await queue.drain(routes)).toEqual({ done: 0, failed: 0 });
  await queue.drain(routes, { skipWaits: true });
  expect(seen).toEqual([
    {
      id: 'one',
      to: 'a/b',
      urgent: 'true',
      at: '1970-01-01T00:00:00.000Z',
      token: 'Bearer common',
    },
  ]);
});

describe('NATS', () => {
  let server: Awaited<ReturnType<typeof startNats>>;
  let nc: Awaited<ReturnType<typeof connect>>;
  const clientOf = (name) => createClient(client(nc, { name }), OPTIONS);

  beforeAll(async () => {
    server = await startNats();
    nc = await connect({ servers: server.url });
    await serve(router, nc, { name: 'table', ...quiet });
  });
  afterAll(async () => {
    await nc.close();
    await server.stop();
  });

  test.for(Object.entries(CASES))('%s', async ([, { run, expected, overNats = expected }]) => {
    expect(await run(clientOf('table'), true)).toEqual(overNats);
  });

  test('on() sends an event name', async () => {
    expect(await placeOrder(clientOf('table'))).toMatchObject(PLACED);
  });

  test('raw rejects if nobody serves the name', async () => {
    await expect(clientOf('nobody').raw.GET('/page')).rejects.toMatchObject({ code: 503 });
  });

  test('enqueue() stores the request as a job, once for each id', async () => {
    const input = { params: { to: 'a/b' }, query: { urgent: true }, body: { at: new Date(0) } };
    const enqueue = () => clientOf('mail').enqueue('POST', '/send/:to', input, { id: 'one' });
    expect([await enqueue(), await enqueue()]).toEqual([
      { id: 'one', duplicate: false },
      { id: 'one', duplicate: true },
    ]);

    const jobs = [];
    const routes = new RouteManager().POST('/send/:to', (params, headers, body, { query }) => {
      jobs.push({ ...params, ...query, ...body, token: headers.authorization });
    });
    const worker = await work(routes, nc, { name: 'mail' });
    onTestFinished(() => worker.stop());
    await expect
      .poll(() => jobs, { timeout: 20_000 })
      .toEqual([
        { to: 'a/b', urgent: 'true', at: '1970-01-01T00:00:00.000Z', token: 'Bearer common' },
      ]);
  });
});
