// Takes HTTP requests and forwards them to the service "reports". It knows none of the routes.
import { connect } from '@nats-io/transport-node';
import Koa from 'koa';
import bodyParser from 'koa-bodyparser';
import RouteManager, { Reply, RouteError } from 'one-track';
import RouteMiddleware from 'one-track-koa';
import { client } from 'one-track-nats';

const { NATS_URL, PORT = 3000 } = process.env;
if (!NATS_URL) throw new Error('Set NATS_URL to a server that runs with -js');

const nc = await connect({ servers: NATS_URL, maxReconnectAttempts: -1 });
const reports = client(nc, { name: 'reports' });

/** koa-bodyparser leaves {} both for no body and for one that it does not read. */
function bodyOf({ request, headers }) {
  if (request.rawBody) return request.body;
  const isUnread =
    request.rawBody === undefined && (request.length || headers['transfer-encoding']);
  if (isUnread) throw new RouteError(415, 'Send JSON or a form, with POST, PUT or PATCH');
  return undefined;
}

const router = new RouteManager().ALL('{/*path}', async (_params, headers, _body, ctx) => {
  const call = [ctx.method, ctx.url, headers, bodyOf(ctx)];
  if (!ctx.get('prefer').includes('respond-async')) return reports.find(...call);
  const { id } = await reports.enqueue(...call, { id: headers['idempotency-key'] || undefined });
  return new Reply({ id }, { status: 202 });
});

const app = new Koa().use(bodyParser()).use(RouteMiddleware(router));
const server = app.listen(PORT, '127.0.0.1', () => {
  console.log(`Listening on http://127.0.0.1:${server.address().port}`);
});
for (const signal of ['SIGINT', 'SIGTERM'])
  process.once(signal, () => server.close(() => nc.close()));
