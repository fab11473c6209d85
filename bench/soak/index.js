// A minute of good and bad requests over Koa, from clients of which some leave midway.
// It fails on a crash, an unhandled rejection, a wrong status, an open stream or a growing heap.
import assert from 'node:assert/strict';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { startContender } from '../support/contenders.js';
import { figure } from '../support/report.js';

const SPELLS = 6;
const SPELL_MS = 10_000;
const CLIENTS = 32;
const MAX_GROWTH_MB = 1;

const head = (line, more = '') =>
  `${line} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n${more}\r\n`;
const post = (body, length = body.length) =>
  head('POST /echo', `Content-Type: application/json\r\nContent-Length: ${length}\r\n`) + body;

// What is sent, and the status that must come back; without one the client leaves early.
const REQUESTS = [
  [(n) => head(`GET /users/${n}`), 200],
  [(n) => head(`HEAD /users/%C3%A9${n}?q=${n}`), 200],
  [(n) => post(`{"n":${n}}`), 201],
  [(n) => head(`GET /private/../${n}`), 401],
  [(n) => head(`GET /missing/${n}`), 404],
  [(n) => head(`DELETE /users/${n}`), 405],
  [(n) => head(`PURGE /users/${n}`), 501],
  [(n) => head(`GET /users/%zz${n}`), 400],
  [() => post('{"broken'), 400],
  [() => 'no HTTP at all\r\n\r\n', 400],
  [() => head('GET /throws'), 500],
  [() => head('GET /unsendable'), 500],
  [() => head('GET /stream'), 200],
  [() => head('GET /broken-stream'), 200],
  [() => head('GET /stream')],
  [() => head('GET /slow')],
  [() => post('{"half', 1000)],
];

const server = await startContender(new URL('server.js', import.meta.url), []);
let sent = 0;

function exchange(number) {
  const [write, status] = REQUESTS[number % REQUESTS.length];
  return new Promise((resolve) => {
    let received = '';
    const socket = connect(server.ready.port, '127.0.0.1', () => {
      socket.write(write(number));
      if (!status) setTimeout(() => socket.resetAndDestroy(), number % 10);
    });
    socket.on('data', (bytes) => {
      received ||= bytes.toString('latin1', 9, 12);
    });
    socket.on('error', () => {}).on('close', () => resolve(received));
  }).then((received) => status && assert.equal(Number(received), status, write(number)));
}

async function client(until) {
  while (performance.now() < until) await exchange(sent++);
}

try {
  const heaps = [];
  for (let spell = 0; spell < SPELLS; spell++) {
    const until = performance.now() + SPELL_MS;
    await Promise.all(Array.from({ length: CLIENTS }, () => client(until)));
    await sleep(200);
    const { megabytes, openStreams } = await server.round();
    assert.equal(openStreams, 0, 'A stream was left open');
    heaps.push(megabytes);
  }
  console.log(
    `\nSoak: ${sent.toLocaleString('en-US')} requests; heap every ten seconds, MB: ${heaps.map(figure).join(', ')}`,
  );
  assert(heaps.at(-1) - heaps[1] < MAX_GROWTH_MB, 'The heap grows');
} finally {
  server.stop();
}
