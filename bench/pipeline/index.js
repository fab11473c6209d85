// Lookup and three steps, awaited.
import { race } from '../support/contenders.js';
import { printTable, ratio, summary } from '../support/report.js';
import { TABLES } from '../support/tables.js';

const NAMES = ['one-track', 'find-my-way + koa-compose'];
const rows = [];
for (const table of ['small', 'github']) {
  for (const kind of ['sync', 'async']) {
    const entrants = Object.fromEntries(NAMES.map((name) => [name, [[name, table, kind]]]));
    const samples = await race(new URL('contender.js', import.meta.url), entrants, {
      rounds: 15,
      warmUp: 10,
    });
    const [ours, theirs] = NAMES.map((name) => samples[name]);
    rows.push([
      TABLES[table].length.toLocaleString('en-US'),
      kind,
      summary(ours),
      summary(theirs),
      `**${ratio(ours, theirs)}**`,
    ]);
  }
}
printTable(
  'await find through three steps: ns per call',
  ['routes', 'steps', ...NAMES, 'ratio'],
  rows,
);
