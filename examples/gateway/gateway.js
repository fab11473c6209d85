// Takes HTTP requests and forwards them to the service "reports". It knows none of the routes.
import { connect } from '@nats-io/transport-node';
import RouteManager, { defineApp, Reply } from 'one-track';
import { client } from 'one-track-nats';

export default defineApp(async ({ onStop }) => {
  const { NATS_URL } = process.env;
  if (!NATS_URL) throw new Error('Set NATS_URL to a server that runs with -js');

  const nc = await connect({ servers: NATS_URL, maxReconnectAttempts: -1 });
  onStop(() => nc.close());
  const reports = client(nc, { name: 'reports' });

  const router = new RouteManager().ALL('{/*path}', async (_params, headers, body, ctx) => {
    const call = [ctx.method, ctx.req.url, headers, body];
    if (!headers.prefer?.includes('respond-async')) return reports.find(...call);
    const { id } = await reports.enqueue(...call, { id: headers['idempotency-key'] || undefined });
    return new Reply({ id }, { status: 202 });
  });
  return { router, http: { docs: false } };
});
