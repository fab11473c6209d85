// The GitHub table behind Koa on loopback, against a Koa app that routes nothing.
import { interleave, pin, startContender } from '../support/contenders.js';
import { printTable, ratio, summary } from '../support/report.js';
import { shuffledCalls, TABLES } from '../support/tables.js';
import { load } from './load.js';

const NAMES = ['bare Koa', 'one-track', '@koa/router'];
const CONNECTIONS = 64;

function requests(count) {
  const { methods, paths } = shuffledCalls(TABLES.github, count);
  return paths.map((path, index) =>
    Buffer.from(`${methods[index]} ${path} HTTP/1.1\r\nHost: localhost\r\n\r\n`),
  );
}

/** The client shares the machine and can hide a slow server, so its CPU time is measured too. */
async function measure(server, count) {
  const batch = requests(count);
  const before = await server.round();
  const rate = await load(server.ready, batch, CONNECTIONS);
  const after = await server.round();
  return { rate, cpu: (after.user + after.system - before.user - before.system) / count };
}

const script = new URL('server.js', import.meta.url);
const servers = await Promise.all(NAMES.map((name) => startContender(script, [name])));
for (const { pid } of servers) pin(pid);
pin(process.pid, 0);
try {
  const measures = NAMES.map((name, index) => [
    name,
    () => measure(servers[index], name === '@koa/router' ? 200 : 3_000),
  ]);
  const samples = await interleave(Object.fromEntries(measures), { rounds: 101, warmUp: 60 });
  const column = (name, field) => samples[name].map((sample) => sample[field]);
  printTable(
    `HTTP with 1,233 routes, ${CONNECTIONS} connections`,
    ['app', 'requests a second', '÷ bare Koa', 'server CPU, µs per request'],
    NAMES.map((name) => [
      name,
      summary(column(name, 'rate')),
      `**${ratio(column(name, 'rate'), column('bare Koa', 'rate'))}**`,
      summary(column(name, 'cpu')),
    ]),
  );
} finally {
  for (const server of servers) server.stop();
}
