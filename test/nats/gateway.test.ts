import { expect, onTestFinished, test } from 'vitest';
import { logOf } from '../examples/support.js';
import { send } from '../support/http.js';
import { startNats } from '../support/nats-server.js';
import { start } from '../support/processes.js';

test('the gateway example forwards calls and jobs to its workers', async () => {
  const server = await startNats();
  onTestFinished(server.stop);
  const env = { NATS_URL: server.url, PORT: '0' };
  const launch = (name, ...args) =>
    start('node_modules/.bin/one-track', [`examples/gateway/${name}.js`, ...args], { env });
  const gateway = launch('gateway', '--serve');
  const [origin] = await gateway.printed(/http:\S+/);
  const post = (body, headers = {}) =>
    send(origin, '/reports', {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...headers },
      body,
    });

  expect((await send(origin, '/hello/Ada')).status).toBe(503);
  const later = { prefer: 'respond-async', 'idempotency-key': 'r1' };
  for (let tries = 0; tries < 2; tries++) {
    expect(await post('{"title":"Later"}', later)).toMatchObject({
      status: 202,
      body: { id: 'r1' },
    });
  }

  const worker = launch('routes', '--work', 'reports');
  const nextLog = logOf(worker);
  await worker.printed(/Taking calls/);
  expect(await nextLog()).toBe('Wrote the report "Later"');
  const hello = await send(origin, '/hello/Zo%C3%AB');
  expect(hello.body).toEqual({ hello: 'Zoë', worker: worker.child.pid });
  expect(await send(origin, '/hello/Zo%C3%AB', { method: 'HEAD' })).toMatchObject({
    status: 200,
    headers: { 'content-length': hello.headers['content-length'] },
  });
  expect(await post('{"title":"Now"}')).toMatchObject({
    status: 201,
    body: { title: 'Now' },
  });
  expect((await post()).body).toEqual({ code: 422, message: 'A report needs a title' });
  expect((await post('bytes', { 'content-type': 'image/png' })).status).toBe(422);
  expect(await send(origin, '/reports')).toMatchObject({ status: 405, headers: { allow: 'POST' } });
  expect((await send(origin, '/')).status).toBe(404);

  for (const { child } of [gateway, worker]) child.kill('SIGTERM');
  expect((await gateway.exited).code).toBe(0);
  const { code, stderr } = await worker.exited;
  expect({ code, runs: stderr.match(/Later/g).length }).toEqual({ code: 0, runs: 1 });
});
