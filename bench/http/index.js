// The GitHub table behind Koa on loopback, against a Koa app that routes nothing.
import { interleave, startContender } from '../support/contenders.js';
import { printTable, ratio, summary } from '../support/report.js';
import { shuffledCalls, TABLES } from '../support/tables.js';
import { load } from './load.js';

const NAMES = ['bare Koa', 'one-track', '@koa/router'];

function requests(count) {
  const { methods, paths } = shuffledCalls(TABLES.github, count);
  return paths.map((path, index) =>
    Buffer.from(`${methods[index]} ${path} HTTP/1.1\r\nHost: localhost\r\n\r\n`),
  );
}

const servers = await Promise.all(
  NAMES.map((name) => startContender(new URL('server.js', import.meta.url), [name])),
);
try {
  const measures = NAMES.map((name, index) => [
    name,
    () => load(servers[index].ready, requests(name === '@koa/router' ? 1_000 : 10_000), 32),
  ]);
  const samples = await interleave(Object.fromEntries(measures), { rounds: 41, warmUp: 10 });
  printTable(
    'HTTP with 1,233 routes: requests a second',
    ['app', 'requests a second', '÷ bare Koa'],
    NAMES.map((name) => [
      name,
      summary(samples[name]),
      `**${ratio(samples[name], samples['bare Koa'])}**`,
    ]),
  );
} finally {
  for (const server of servers) server.stop();
}
