// Whole requests on loopback, as requests per second of the server's CPU time.
// Names of apps, and --workload NAME, pick some. --runs N repeats it with new processes.
// --against DIR adds our adapters as another built checkout has them. --chart redraws docs/images/http.svg.
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { drawChart } from '../support/chart.js';
import { interleave, pin, startContender } from '../support/contenders.js';
import { figure, median, printTable } from '../support/report.js';
import { load } from './load.js';
import { SETS, WORKLOADS } from './workloads.js';

const { values: options, positionals } = parseArgs({
  options: {
    runs: { type: 'string', default: '1' },
    workload: { type: 'string', multiple: true, default: Object.keys(WORKLOADS) },
    against: { type: 'string' },
    chart: { type: 'boolean' },
  },
  allowPositionals: true,
});
const KINDS = options.workload;
const CHOSEN = positionals.length > 0 ? positionals : Object.keys(SETS.github);
const OURS = CHOSEN.filter((name) => name.startsWith('one-track'));
const other = (name) => `${name}, other checkout`;
const NAMES = [...CHOSEN, ...(options.against ? OURS.map(other) : [])];
const CONNECTIONS = 64;
const COMPARISONS = [
  ['one-track-node', 'Fastify'],
  ['one-track-node', 'Hono'],
  ['one-track-fetch', 'Hono'],
  ['one-track-koa', 'Koa, no router'],
  ['one-track-koa', '@koa/router'],
  ['one-track-node', 'node:http, no router'],
  ['node:http, no router', 'Fastify'],
  ...OURS.map((name) => [name, other(name)]),
].filter((pair) => pair.every((name) => NAMES.includes(name)));

/** The client shares the machine and can hide a slow server, so the server's CPU time is measured. */
async function microsecondsPerRequest(server, requests) {
  const before = await server.round();
  await load(server.ready, requests, CONNECTIONS);
  const after = await server.round();
  return (after.user + after.system - before.user - before.system) / requests.length;
}

/** The servers of a set take its workloads in turn. Gives the samples by `${kind} ${name}`. */
async function runSet(set) {
  const entrants = CHOSEN.filter((name) => name in SETS[set]).map((name) => [name, [set, name]]);
  // An earlier release may lack the hooks that the other sets use.
  if (options.against && set === 'github')
    entrants.push(...OURS.map((name) => [other(name), [set, name, options.against]]));
  const script = new URL('server.js', import.meta.url);
  const servers = await Promise.all(entrants.map(([, args]) => startContender(script, args)));
  try {
    const measures = {};
    for (const server of servers) pin(server.pid);
    for (const kind of KINDS.filter((each) => WORKLOADS[each].set === set)) {
      const { requests, check } = WORKLOADS[kind];
      for (const [index, [name]] of entrants.entries()) {
        if (check) await load(servers[index].ready, [check()], 1);
        const count = name === '@koa/router' ? 200 : 2_000;
        measures[`${kind} ${name}`] = () => microsecondsPerRequest(servers[index], requests(count));
      }
    }
    return await interleave(measures, { rounds: 21, warmUp: 12 });
  } finally {
    for (const server of servers) server.stop();
  }
}

/** The median of the runs, with the lowest and highest if there are several. */
function acrossRuns(values, format) {
  if (values.length === 0) return '';
  const range = ` (${format(Math.min(...values))} to ${format(Math.max(...values))})`;
  return format(median(values)) + (values.length > 1 ? range : '');
}

pin(process.pid, 0);
const runs = Array.from({ length: Number(options.runs) }, () => ({}));
for (const samples of runs)
  for (const set of new Set(KINDS.map((kind) => WORKLOADS[kind].set)))
    Object.assign(samples, await runSet(set));

const runsWith = (kind, ...names) =>
  names.every((name) => `${kind} ${name}` in runs[0]) ? runs : [];
const costsOf = (kind, name) =>
  runsWith(kind, name).map((samples) => median(samples[`${kind} ${name}`]));
const ratiosOf = (kind, ours, theirs) =>
  runsWith(kind, ours, theirs).map((samples) =>
    median(
      samples[`${kind} ${ours}`].map((cost, round) => samples[`${kind} ${theirs}`][round] / cost),
    ),
  );

printTable(
  'Server CPU time, µs per request',
  ['app', ...KINDS],
  NAMES.map((name) => [name, ...KINDS.map((kind) => acrossRuns(costsOf(kind, name), figure))]),
);
printTable(
  'Requests per CPU second, as a ratio',
  ['ours', 'against', ...KINDS],
  COMPARISONS.map((pair) => [
    ...pair,
    ...KINDS.map((kind) => acrossRuns(ratiosOf(kind, ...pair), (ratio) => ratio.toFixed(2))),
  ]),
);

if (options.chart) {
  const panels = KINDS.slice(0, 3).map((kind) => ({
    title: kind,
    bars: NAMES.filter((name) => runsWith(kind, name).length > 0).map((name) => {
      const rates = ratiosOf(kind, name, 'Fastify').map((ratio) => Number(ratio.toFixed(2)));
      return { name, value: median(rates), range: [Math.min(...rates), Math.max(...rates)] };
    }),
  }));
  const svg = drawChart('Requests per CPU second, where Fastify is 1', panels);
  writeFileSync(new URL('../../docs/images/http.svg', import.meta.url), svg);
}
