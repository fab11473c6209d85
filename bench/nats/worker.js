import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from '@nats-io/transport-node';
import RouteManager from 'one-track';
import { work } from 'one-track-nats';
import { serveRounds } from '../support/contenders.js';

const QUIET_MS = 300;

const [url, concurrency, wait] = process.argv.slice(2);
const nc = await connect({ servers: url });

// A round works until no job has come for a while, and tells from when to when it was busy.
serveRounds(async () => {
  const round = { done: [], from: Date.now(), to: Date.now() };
  const router = new RouteManager().POST('/wait', async (_params, _headers, _body, { id }) => {
    await sleep(Number(wait));
    round.done.push(id);
    round.to = Date.now();
  });
  const worker = await work(router, nc, { name: 'jobs', concurrency: Number(concurrency) });
  while (Date.now() - round.to < QUIET_MS) await sleep(QUIET_MS);
  await worker.stop();
  return round;
});
