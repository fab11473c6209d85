// node worker.js serve|work URLS OPTIONS FOLDER: the service "mail" as a process of its own.
// What it does is written to FOLDER at once, so that a kill loses none of it.
import { appendFileSync, existsSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from '@nats-io/transport-node';
import RouteManager from 'one-track';
import { serve, work } from 'one-track-nats';

const [kind, urls, options, folder] = process.argv.slice(2);
const note = (list, line) => appendFileSync(join(folder, list), `${line}\n`);
const isMended = () => existsSync(join(folder, 'mended'));

const router = new RouteManager()
  .POST('/wait/:time', async ({ time }, _headers, _body, { id, query }) => {
    note('started', id ?? query.id);
    await sleep(Number(time));
    note('done', id ?? query.id);
    return query.id;
  })
  .POST('/block/:time', async ({ time }) => {
    // By now the worker has asked for more jobs.
    await sleep(50);
    writeSync(1, 'blocking\n');
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, Number(time));
  })
  .POST('/abortable', (_params, _headers, _body, { id, signal }) => {
    note('started', id);
    return sleep(600_000, undefined, { signal });
  })
  .POST('/large', () => 'x'.repeat(2 ** 20))
  .POST('/fail', (_params, _headers, _body, { id }) => {
    note('tried', performance.now());
    if (!isMended()) throw new Error('always fails');
    note('done', id);
  })
  .POST('/kill', (_params, _headers, _body, { id }) => {
    note('started', id);
    if (!isMended()) process.kill(process.pid, 'SIGKILL');
    note('done', id);
  });

const servers = urls.split(',');
const nc = await connect({ servers, maxReconnectAttempts: -1, reconnectTimeWait: 100 });
const service = await { serve, work }[kind](router, nc, {
  name: 'mail',
  onError: (error) => note('errors', error.message),
  ...(kind === 'work' && { onDeadLetter: ({ id }) => note('dead', id) }),
  ...JSON.parse(options),
});
process.once('SIGTERM', () => service.stop());
process.once('SIGINT', () => service.stop({ timeout: 100 }));
process.on('SIGUSR2', async () => {
  globalThis.gc();
  // Buffers are given back a moment after the collection.
  await sleep(50);
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  note('memory', heapUsed + arrayBuffers);
});
console.log('ready');
await service.closed;
await nc.close();
