// Runs the routes, as calls and as jobs. Start as many of these as you like.
import { connect } from '@nats-io/transport-node';
import { serve, work } from 'one-track-nats';
import router from './routes.js';

const { NATS_URL } = process.env;
if (!NATS_URL) throw new Error('Set NATS_URL to a server that runs with -js');

const nc = await connect({ servers: NATS_URL, maxReconnectAttempts: -1 });
const services = [
  await serve(router, nc, { name: 'reports' }),
  await work(router, nc, { name: 'reports', timeout: 30_000 }),
];
for (const signal of ['SIGINT', 'SIGTERM']) {
  process.once(signal, () =>
    Promise.all(services.map((service) => service.stop({ timeout: 10_000 }))),
  );
}
console.log(`Worker ${process.pid} is ready`);

await Promise.all(services.map((service) => service.closed));
await nc.close();
