// npm run bench -- soak [ADAPTER…]: a minute of good and bad requests to each HTTP adapter, from clients
// of which some leave midway. It fails on a crash, an unhandled rejection, a wrong status, a growing
// heap, or a request, job, file, generator, listener or timer that is left open. Every request runs the
// hooks, and some queue a job.
import assert from 'node:assert/strict';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { startContender } from '../support/contenders.js';
import { figure, printTable } from '../support/report.js';

const SPELLS = 6;
const SPELL_MS = 10_000;
const SETTLE_MS = 1000;
const CLIENTS = 32;
const MAX_GROWTH_MB = 1;

const head = (line, more = '') =>
  `${line} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n${more}\r\n`;
const post = (path, body, length = body.length) =>
  head(`POST ${path}`, `Content-Type: application/json\r\nContent-Length: ${length}\r\n`) + body;

// What is sent, and the status that must come back; without one the client leaves early.
const REQUESTS = [
  [(n) => head(`GET /users/${n}`), 200],
  [(n) => head(`HEAD /users/%C3%A9${n}?q=${n}`), 200],
  [(n) => post('/echo', `{"n":${n}}`), 201],
  [(n) => head(`GET /private/a/../${n}`), 401],
  [(n) => head(`GET /missing/${n}`), 404],
  [(n) => head(`DELETE /users/${n}`), 405],
  [(n) => head(`PURGE /users/${n}`), 501],
  [(n) => head(`GET /users/%zz${n}`), 400],
  [() => post('/echo', '{"broken'), 400],
  [() => 'no HTTP at all\r\n\r\n', 400],
  ...['done', 'retried', 'rejected', 'hanging'].map((kind) => [
    (n) => post(`/jobs/${kind}`, `{"n":${n}}`),
    202,
  ]),
  [() => post('/work/done', '{}'), 404],
  [() => head('GET /throws'), 500],
  [() => head('GET /unsendable'), 500],
  [() => head('GET /stream'), 200],
  [() => head('GET /broken-stream'), 200],
  [() => head('GET /file'), 200],
  [() => head('HEAD /file'), 200],
  [() => head('HEAD /events'), 200],
  [() => head('GET /replaced-file'), 200],
  [() => head('GET /file-then-error'), 500],
  [() => head('GET /missing-file'), 500],
  [() => head('GET /file')],
  [() => head('GET /events')],
  [() => head('GET /quiet-events')],
  [() => head('GET /stream')],
  [() => head('GET /slow')],
  [() => post('/echo', '{"half', 1000)],
];

function exchange(port, number) {
  const [write, status] = REQUESTS[number % REQUESTS.length];
  return new Promise((resolve) => {
    let received = '';
    const socket = connect(port, '127.0.0.1', () => {
      socket.write(write(number));
      if (!status) setTimeout(() => socket.resetAndDestroy(), number % 11);
    });
    socket.on('data', (bytes) => {
      received ||= bytes.toString('latin1', 9, 12);
    });
    socket.on('error', () => {}).on('close', () => resolve(received));
  }).then((received) => {
    if (status) assert.equal(Number(received), status, `${write(number)} gave ${received}`);
  });
}

async function soak(adapter) {
  const server = await startContender(new URL('server.js', import.meta.url), [adapter]);
  let sent = 0;
  const client = async (until) => {
    while (performance.now() < until) await exchange(server.ready.port, sent++);
  };
  try {
    // Node opens a spare file for the first connection.
    await exchange(server.ready.port, sent++);
    await sleep(SETTLE_MS);
    const idle = await server.round();
    const heaps = [];
    for (let spell = 0; spell < SPELLS; spell++) {
      const until = performance.now() + SPELL_MS;
      await Promise.all(Array.from({ length: CLIENTS }, () => client(until)));
      await sleep(SETTLE_MS);
      const { megabytes, open } = await server.round();
      assert.deepEqual(open, idle.open);
      heaps.push(megabytes);
    }
    assert(heaps.at(-1) - heaps[1] < MAX_GROWTH_MB, `The heap grows: ${heaps.map(figure)}`);
    return [adapter, sent.toLocaleString('en-US'), heaps.map(figure).join(', ')];
  } finally {
    server.stop();
  }
}

const chosen = process.argv.slice(2);
const rows = [];
for (const adapter of chosen.length > 0 ? chosen : ['Node', 'Koa', 'Fetch'])
  rows.push(await soak(adapter));
printTable('Soak', ['adapter', 'requests', 'heap every ten seconds, MB'], rows);
