import { connect } from '@nats-io/transport-node';
import RouteManager from 'one-track';
import { serve } from 'one-track-nats';
import { serveRounds } from '../support/contenders.js';

const [kind, url] = process.argv.slice(2);
const nc = await connect({ servers: url });

if (kind === 'one-track') {
  const router = new RouteManager();
  router.PUT('/users/:id', ({ id }, _headers, body) => ({ id, ...body }));
  await serve(router, nc, { name: 'users' });
} else {
  nc.subscribe('users.update', {
    queue: 'users',
    callback(_error, message) {
      const { id, body } = message.json();
      message.respond(JSON.stringify({ id, ...body }));
    },
  });
  await nc.flush();
}
serveRounds(() => ({}));
