import RouteManager, { RouteError } from 'one-track';
import { client, work } from 'one-track-nats';
import { expect, onTestFinished, test } from '../support/concurrent.js';
import { startNats } from '../support/nats-server.js';
import { connectTo, eventually, failureOf, NAME } from './support.js';

async function started(settings) {
  const server = await startNats(settings);
  onTestFinished(server.stop);
  return server;
}

/** Takes a delayed job through a retry, the dead letters and back, and so uses every subject. */
async function expectJobsToWork(nc, location) {
  const options = { name: NAME, ...location };
  const attempts = [];
  const errors = [];
  const letters = [];
  const router = new RouteManager().POST('/', async (_params, _headers, _body, { attempt }) => {
    if (attempts.push(attempt) <= 2) throw new RouteError(429);
  });
  const worker = await work(router, nc, {
    ...options,
    attempts: 2,
    backoff: 10,
    onError: (error) => errors.push(error),
    onDeadLetter: (letter) => letters.push(letter),
  });
  const mail = client(nc, options);
  await mail.enqueue('POST', '/', {}, {}, { delay: 50 });
  await eventually(() => letters).toHaveLength(1);
  await mail.retry(letters[0]);
  await eventually(() => attempts).toEqual([1, 2, 1]);
  await worker.stop();
  expect(await mail.stats()).toEqual({ waiting: 0, active: 0, dead: 0 });
  expect(errors).toEqual([]);
}

test("jobs work on a leaf node, with the hub's domain", async () => {
  const hub = await started({
    jetstream: { domain: 'hub' },
    leafnodes: { host: '127.0.0.1', port: -1 },
  });
  const [, port] = await hub.logged(/leafnode connections on [\d.]+:(\d+)\s/);
  const remotes = [{ url: `nats-leaf://127.0.0.1:${port}` }];
  const leaf = await started({ jetstream: false, leafnodes: { remotes } });
  await leaf.logged(/Leafnode connection created/);
  const nc = await connectTo(leaf.url);
  await expectJobsToWork(nc, { domain: 'hub' });

  await expect(client(nc, { name: NAME }).stats()).rejects.toThrow('set the option domain');
  const misspelt = await failureOf(
    client(nc, { name: NAME, domain: 'hbu', timeout: 1000 }).stats(),
  );
  expect(misspelt.message).toContain('no server responds under $JS.hbu.API');
});

test("jobs work in an account that imports another's JetStream, with apiPrefix", async () => {
  const services = ['$JS.ACK.>', 'one-track.mail.jobs', 'one-track.mail.dead'];
  const server = await started({
    accounts: {
      HOST: {
        jetstream: 'enabled',
        exports: [
          { service: '$JS.API.>', response_type: 'stream' },
          ...services.map((service) => ({ service })),
        ],
      },
      GUEST: {
        users: [{ user: 'guest', password: 'guest' }],
        imports: [
          { service: { account: 'HOST', subject: '$JS.API.>' }, to: 'JS.host.API.>' },
          ...services.map((subject) => ({ service: { account: 'HOST', subject } })),
        ],
      },
    },
  });
  const nc = await connectTo(server.url, { user: 'guest', pass: 'guest', inboxPrefix: '_GUEST' });
  await expectJobsToWork(nc, { apiPrefix: 'JS.host.API' });
});
