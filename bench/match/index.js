// Lookup alone. With --chart it also redraws docs/images/match.svg.
import { writeFileSync } from 'node:fs';
import { drawChart } from '../support/chart.js';
import { race } from '../support/contenders.js';
import { median, printTable, ratio, summary } from '../support/report.js';
import { ROUTERS } from '../support/routers.js';
import { TABLES } from '../support/tables.js';

const PLAIN = 'one-track, no generated code';
const peers = Object.keys(ROUTERS).filter((name) => name !== 'one-track');
const results = [];

for (const [tableName, { length }] of Object.entries(TABLES)) {
  const entrants = {
    'one-track': [['one-track', tableName]],
    [PLAIN]: [['one-track', tableName], ['--disallow-code-generation-from-strings']],
    ...Object.fromEntries(peers.map((name) => [name, [[name, tableName]]])),
  };
  const samples = await race(new URL('contender.js', import.meta.url), entrants, {
    rounds: 11,
    warmUp: 10,
  });
  results.push({ title: `${length.toLocaleString('en-US')} routes`, samples });
}

const fastestPeer = (samples) =>
  peers.map((name) => samples[name]).sort((a, b) => median(a) - median(b))[0];
printTable(
  'match: ns per lookup',
  ['router', ...results.map(({ title }) => title)],
  [
    ...['one-track', PLAIN, ...peers].map((name) => [
      name,
      ...results.map(({ samples }) => summary(samples[name])),
    ]),
    [
      '**one-track ÷ fastest peer**',
      ...results.map(({ samples }) => `**${ratio(samples['one-track'], fastestPeer(samples))}**`),
    ],
  ],
);

if (process.argv.includes('--chart')) {
  const panels = results.map(({ title, samples }) => ({
    title,
    bars: ['one-track', ...peers].map((name) => ({
      name,
      value: median(samples[name]),
    })),
  }));
  writeFileSync(
    new URL('../../docs/images/match.svg', import.meta.url),
    drawChart('Nanoseconds per lookup (shorter is better)', panels),
  );
}
