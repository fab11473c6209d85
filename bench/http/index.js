// Whole requests on loopback, as requests per second of the server's CPU time.
// --runs N repeats it with new processes. --chart also redraws docs/images/http.svg.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { drawChart } from '../support/chart.js';
import { interleave, pin, startContender } from '../support/contenders.js';
import { figure, median, printTable } from '../support/report.js';
import { APPS } from './apps.js';
import { load } from './load.js';
import { ORDER, REQUESTS } from './requests.js';

const { values: options, positionals } = parseArgs({
  options: { runs: { type: 'string', default: '1' }, chart: { type: 'boolean' } },
  allowPositionals: true,
});
const NAMES = positionals.length > 0 ? positionals : Object.keys(APPS);
const KINDS = Object.keys(REQUESTS);
const CONNECTIONS = 64;
const COMPARISONS = [
  ['one-track-node', 'Fastify'],
  ['one-track-node', 'Hono'],
  ['one-track-fetch', 'Hono'],
  ['one-track-koa', 'Koa, no router'],
  ['one-track-koa', '@koa/router'],
].filter((pair) => pair.every((name) => NAMES.includes(name)));

/** An app that skipped validation would look fast. */
async function checkValidation({ port }, name) {
  const body = JSON.stringify({ ...ORDER, quantity: 0 });
  const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body };
  const { status } = await fetch(`http://127.0.0.1:${port}/shops/a/orders`, init);
  assert.equal(status, 400, `${name} accepted an invalid body`);
}

/** The client shares the machine and can hide a slow server, so the server's CPU time is measured. */
async function microsecondsPerRequest(server, requests) {
  const before = await server.round();
  await load(server.ready, requests, CONNECTIONS);
  const after = await server.round();
  return (after.user + after.system - before.user - before.system) / requests.length;
}

/** Each server takes both kinds of request in turn. Gives the samples by `${kind} ${name}`. */
async function run() {
  const script = new URL('server.js', import.meta.url);
  const servers = await Promise.all(NAMES.map((name) => startContender(script, [name])));
  try {
    const measures = {};
    for (const kind of KINDS) {
      for (const [index, name] of NAMES.entries()) {
        const count = name === '@koa/router' ? 200 : 2_000;
        measures[`${kind} ${name}`] = () =>
          microsecondsPerRequest(servers[index], REQUESTS[kind](count));
      }
    }
    for (const [index, server] of servers.entries()) {
      pin(server.pid);
      await checkValidation(server.ready, NAMES[index]);
    }
    return await interleave(measures, { rounds: 21, warmUp: 12 });
  } finally {
    for (const server of servers) server.stop();
  }
}

/** The median of the runs, with the lowest and highest if there are several. */
function acrossRuns(values, format) {
  const range = ` (${format(Math.min(...values))} to ${format(Math.max(...values))})`;
  return format(median(values)) + (values.length > 1 ? range : '');
}

pin(process.pid, 0);
const runs = [];
while (runs.length < Number(options.runs)) runs.push(await run());

const costsOf = (kind, name) => runs.map((samples) => median(samples[`${kind} ${name}`]));
const ratiosOf = (kind, ours, theirs) =>
  runs.map((samples) =>
    median(
      samples[`${kind} ${ours}`].map((cost, round) => samples[`${kind} ${theirs}`][round] / cost),
    ),
  );
const HEADS = ['GET', 'validated POST'];

printTable(
  'Server CPU time, µs per request',
  ['app', ...HEADS],
  NAMES.map((name) => [name, ...KINDS.map((kind) => acrossRuns(costsOf(kind, name), figure))]),
);
printTable(
  'Requests per CPU second, as a ratio',
  ['ours', 'against', ...HEADS],
  COMPARISONS.map((pair) => [
    ...pair,
    ...KINDS.map((kind) => acrossRuns(ratiosOf(kind, ...pair), (ratio) => ratio.toFixed(2))),
  ]),
);

if (options.chart) {
  const panels = KINDS.map((kind, index) => ({
    title: HEADS[index],
    bars: NAMES.map((name) => {
      const rates = ratiosOf(kind, name, 'Fastify').map((ratio) => Number(ratio.toFixed(2)));
      return { name, value: median(rates), range: [Math.min(...rates), Math.max(...rates)] };
    }),
  }));
  const svg = drawChart('Requests per CPU second with 1,234 routes, where Fastify is 1', panels);
  writeFileSync(new URL('../../docs/images/http.svg', import.meta.url), svg);
}
