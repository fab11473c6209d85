import assert from 'node:assert/strict';
import { connect } from '@nats-io/transport-node';
import { client } from 'one-track-nats';
import { interleave, startContender } from '../support/contenders.js';
import { printTable, ratio, summary } from '../support/report.js';

const IN_FLIGHT = 64;
const ROUND_MS = 250;
const BODY = { name: 'Ada', roles: ['admin', 'editor'] };

async function callsPerSecond(call) {
  const start = performance.now();
  let count = 0;
  const caller = async () => {
    while (performance.now() - start < ROUND_MS) await call(count++);
  };
  await Promise.all(Array.from({ length: IN_FLIGHT }, caller));
  return (count / (performance.now() - start)) * 1000;
}

/** Both responders run in a process of their own, and are called over the same connection. */
export async function compareCalls(url, rounds) {
  const script = new URL('responder.js', import.meta.url);
  const responders = await Promise.all(
    ['by-hand', 'one-track'].map((kind) => startContender(script, [kind, url])),
  );
  const rows = [];
  // By default the NATS client captures two stack traces for each request, which one-track avoids.
  // The second row has the hand-written caller avoid them too.
  for (const noAsyncTraces of [false, true]) {
    const nc = await connect({ servers: url, noAsyncTraces });
    const users = client(nc, { name: 'users' });
    const byHand = async (id) => {
      const request = JSON.stringify({ id: String(id), body: BODY });
      return (await nc.request('users.update', request, { timeout: 10_000 })).json();
    };
    const routed = (id) => users.find('PUT', `/users/${id}`, undefined, BODY);
    for (const call of [byHand, routed]) assert.deepEqual(await call(7), { id: '7', ...BODY });

    const { ours, theirs } = await interleave(
      { ours: () => callsPerSecond(routed), theirs: () => callsPerSecond(byHand) },
      // Many short turns share out the machine's noise more evenly than a few long ones.
      { rounds: rounds * 4, warmUp: 4 },
    );
    const setting = noAsyncTraces ? '`noAsyncTraces: true`' : 'default';
    rows.push([setting, summary(ours), summary(theirs), ratio(ours, theirs)]);
    await nc.close();
  }
  for (const responder of responders) responder.stop();
  const head = ["caller's connection", 'one-track', 'hand-written JSON', 'ratio'];
  printTable(`NATS calls a second, ${IN_FLIGHT} in flight`, head, rows);
}
