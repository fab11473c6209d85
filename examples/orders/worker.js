import { connect } from '@nats-io/transport-node';
import { serve, work } from 'one-track-nats';
import router from './routes.js';

const servers = process.env.NATS_URL ?? 'nats://127.0.0.1:4222';
const nc = await connect({ servers, maxReconnectAttempts: -1 }).catch((error) => {
  console.error(`No NATS server at ${servers} (${error.message}). Start one with: nats-server -js`);
  process.exit(1);
});

const name = 'orders';
const services = [await serve(router, nc, { name }), await work(router, nc, { name })];
const stop = () => Promise.all(services.map((service) => service.stop()));
process.on('SIGINT', stop).on('SIGTERM', stop);
console.log(`Taking calls and jobs for "${name}" from ${servers}`);

await Promise.all(services.map((service) => service.closed));
await nc.close();
