import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect as connectSocket } from 'node:net';
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { connect } from '@nats-io/transport-node';
import { client } from 'one-track-nats';
import { expect, onTestFinished, test, vi } from 'vitest';
import { listen, send } from '../support/http.js';
import { startNats } from '../support/nats-server.js';
import { ROOT, run, start } from '../support/processes.js';
import { logOf } from './support.js';

const README = readFileSync(`${ROOT}/examples/orders/README.md`, 'utf8');
const [program, ...START] = JSON.parse(
  readFileSync(`${ROOT}/package.json`, 'utf8'),
).scripts.start.split(' ');
const BIN = `${ROOT}/node_modules/.bin/${program}`;

/** The README's command that has this flag, as a program and its arguments. */
function readmeCommand(flag) {
  const [program, ...args] = new RegExp(`^node_modules/.* ${flag}.*`, 'm')
    .exec(README)[0]
    .split(' ');
  return [`${ROOT}/${program}`, args];
}

test('--serve serves the shop, and its document describes the 404 and the 409', async () => {
  const server = start(...readmeCommand('--serve'), { env: { PORT: '0' } });
  const [, origin] = await server.printed(/Serving +(\S+)\n/);
  expect((await send(origin, '/orders/1')).body).toMatchObject({ product: 'tea' });
  expect((await send(origin, '/orders/9')).body).toEqual({
    code: 404,
    message: 'There is no order 9',
  });
  const { paths } = (await send(origin, '/explorer/openapi.json')).body;
  expect(paths['/orders/{id}'].get.responses).toHaveProperty('404');
  expect(Object.keys(paths['/orders/{id}/ship'].post.responses)).toEqual(
    expect.arrayContaining(['404', '409']),
  );
});

test('--mcp offers an agent the customers’ routes, and not the staff’s', async () => {
  const [command, args] = readmeCommand('--mcp');
  const agent = new Client({ name: 'test', version: '1.0.0' });
  await agent.connect(new StdioClientTransport({ command, args, cwd: ROOT }));
  onTestFinished(() => agent.close());
  const { tools } = await agent.listTools();
  expect(tools.map(({ name }) => name)).toEqual(['listOrders', 'showOrder', 'placeOrder']);
  const result = await agent.callTool({ name: 'placeOrder', arguments: { product: 'cake' } });
  expect(result.structuredContent).toMatchObject({ id: 2, total: 500 });
});

test('npm start serves the shop and its pages, and runs a job for each order', async () => {
  const server = start(BIN, START, { env: { PORT: '0' } });
  const nextLog = logOf(server);
  const [, origin] = await server.printed(/Serving +(\S+)\n/);
  expect(await nextLog()).toBe('Receipt for order 1: 2 tea, 700 cents');
  const [, path, header, body] = /^curl localhost:3000(\S+) -H '(.*)' -d '(.*)'/m.exec(README);
  const headers = Object.fromEntries([header.split(': ')]);
  const post = (to, options?) => send(origin, to, { method: 'POST', ...options });

  expect(await post(path, { headers, body })).toMatchObject({
    status: 201,
    headers: { location: '/orders/2' },
    body: { total: 500 },
  });
  expect(await nextLog()).toBe('Receipt for order 2: 1 cake, 500 cents');
  expect((await post('/orders/2/receipt')).status).toBe(404);
  expect((await post(path, { headers, body: '{"product":"soup"}' })).body.details).toMatchObject([
    { in: 'body', path: '/product' },
  ]);
  expect((await post(path, { headers, body: '{broken' })).body.code).toBe(400);
  expect((await post('/orders/2/ship')).status).toBe(401);
  expect((await post('/orders/2/ship', { headers: { 'x-staff-key': 'wrong' } })).status).toBe(401);
  expect((await post('/orders/2/ship', { headers: { 'x-staff-key': 'demo' } })).status).toBe(200);
  expect((await post('/orders/2/ship', { headers: { 'x-staff-key': 'demo' } })).status).toBe(409);
  expect((await send(origin, '/orders?status=open')).body).toMatchObject([{ id: 1 }]);
  expect((await send(origin, '/explorer/openapi.json')).body.paths).toHaveProperty([
    '/orders/{id}/ship',
  ]);
  expect((await send(origin, '/manual')).text).toContain('Place an order');
  expect((await send(origin, '/manual')).text).toContain('Ordering');
  expect((await send(origin, '/')).headers.location).toBe('/manual');

  const idle = connectSocket(Number(new URL(origin).port), '127.0.0.1').on('error', () => {});
  await once(idle, 'connect');
  server.child.kill('SIGINT');
  expect(await server.exited).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('Stopped'),
  });
  expect(await nextLog()).toBeUndefined();
});

test('a port in use gets advice', async () => {
  const { port } = new URL(await listen(() => {}));
  expect(await run(BIN, START, { env: { PORT: port } })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Choose another'),
  });
});

test('the same routes take calls and jobs as a NATS worker', async () => {
  const nats = await startNats();
  onTestFinished(() => nats.stop());
  const worker = start(...readmeCommand('--work'), { env: { NATS_URL: nats.url } });
  await worker.printed(/Taking calls/);
  const nc = await connect({ servers: nats.url });
  onTestFinished(() => nc.close());
  const orders = client(nc, { name: 'orders' });

  await orders.enqueue('POST', '/orders', {}, { product: 'coffee' });
  expect(await vi.waitFor(() => orders.find('GET', '/orders/2'), 10_000)).toMatchObject({
    total: 420,
  });
  await expect(orders.find('POST', '/orders/2/ship')).rejects.toMatchObject({ code: 401 });
  worker.child.kill('SIGTERM');
  expect(await worker.exited).toMatchObject({ code: 0, stderr: '' });
});

test('its business imports nothing', () => {
  expect(readFileSync(`${ROOT}/examples/orders/orders.js`, 'utf8')).not.toMatch(
    /^import |\bimport\(|\brequire\(/m,
  );
});
