// node build.js FOLDER URL NAME: a client, a service and a worker from the checkout in FOLDER.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { serveRounds } from '../support/contenders.js';

const IN_FLIGHT = 64;
const BODY = { name: 'Ada', roles: ['admin', 'editor'] };

const [folder, url, name] = process.argv.slice(2);
const { resolve } = createRequire(join(folder, 'packages/nats/package.json'));
const load = (specifier) => import(pathToFileURL(resolve(specifier)));
const { connect } = await load('@nats-io/transport-node');
const { RouteManager } = await load('one-track');
const { client, serve, work } = await load('one-track-nats');

let onJob;
const router = new RouteManager()
  .PUT('/users/:id', ({ id }, _headers, body) => ({ id, ...body }))
  .POST('/quick', () => onJob())
  .POST('/wait', () => sleep(10).then(onJob));
const nc = await connect({ servers: url });
await serve(router, nc, { name });
const service = client(await connect({ servers: url }), { name });

async function repeat(count, action) {
  let next = 0;
  const sender = async () => {
    while (next < count) await action(next++);
  };
  await Promise.all(Array.from({ length: IN_FLIGHT }, sender));
}

/** Resolves once the last job has run. The worker is stopped after the measurement. */
let worker;
async function runJobs(count) {
  let left = count;
  const done = new Promise((resolve) => {
    onJob = () => void (--left === 0 && resolve());
  });
  worker = await work(router, nc, { name });
  await done;
}

const ACTIONS = {
  call: ({ count }) => repeat(count, (id) => service.find('PUT', `/users/${id}`, undefined, BODY)),
  enqueue: ({ count, path }) => repeat(count, () => service.enqueue('POST', path, undefined, BODY)),
  work: ({ count }) => runJobs(count),
  stop: () => worker.stop(),
};

serveRounds(async (request) => {
  const before = process.cpuUsage();
  const start = performance.now();
  await ACTIONS[request.action](request);
  const { user, system } = process.cpuUsage(before);
  return { wall: (performance.now() - start) / 1000, cpu: (user + system) / 1e6 };
});
