// npm run bench -- openapi FILE: FILE is generated/api.github.com.json of the package @octokit/openapi.
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { interleave, startContender } from '../support/contenders.js';
import { figure, median, printTable, ratio, summary } from '../support/report.js';

const [file] = process.argv.slice(2);
if (!file || !existsSync(file)) {
  console.error(`Give the path of GitHub's description. In a folder outside the repository:
  npm pack @octokit/openapi
  tar xzf octokit-openapi-*.tgz package/generated/api.github.com.json`);
  process.exit(2);
}

const start = (script, ...args) =>
  startContender(fileURLToPath(new URL(script, import.meta.url)), [file, ...args]);

async function readyOf(script, ...args) {
  const contender = await start(script, ...args);
  contender.stop();
  return contender.ready;
}

const FLOOR = 'read and JSON.parse';
const OURS = 'one-track';
const THEIRS = 'openapi-backend';

const loads = await interleave(
  Object.fromEntries(
    [FLOOR, OURS, THEIRS].map((name) => [name, () => readyOf('contender.js', name)]),
  ),
  { rounds: 15 },
);
const column = (name, field) => loads[name].map((sample) => sample[field]);
printTable(
  'From a new process to ready to serve',
  ['', 'loading, ms', 'ratio', 'with imports, ms', 'ratio', 'peak MB'],
  Object.keys(loads).map((name) => [
    name,
    ...['loadMs', 'ms'].flatMap((field) => [
      summary(column(name, field)),
      ratio(column(name, field), column(FLOOR, field)),
    ]),
    figure(median(column(name, 'megabytes'))),
  ]),
);

const contenders = {
  [OURS]: await start('contender.js', OURS),
  [THEIRS]: await start('contender.js', THEIRS),
};
const rows = [];
for (const call of ['list', 'comment', 'issue']) {
  const firsts = {};
  for (const [name, { round }] of Object.entries(contenders))
    firsts[name] = await round({ call, verify: true });
  if (firsts[OURS].failure) throw new Error(firsts[OURS].failure);
  const able = Object.entries(contenders).filter(([name]) => !firsts[name].failure);
  const measures = able.map(([name, { round }]) => [name, () => round({ call })]);
  const { [OURS]: ours, [THEIRS]: theirs } = await interleave(Object.fromEntries(measures), {
    rounds: 7,
  });
  rows.push([
    firsts[OURS].label,
    figure(firsts[OURS].ms),
    summary(ours),
    theirs ? summary(theirs) : `fails: ${firsts[THEIRS].failure}`,
    theirs ? figure(median(theirs) / median(ours)) : '',
  ]);
}
for (const { stop } of Object.values(contenders)) stop();
printTable(
  'A validated call',
  ['call', `${OURS}, first call, ms`, `${OURS}, µs`, `${THEIRS}, µs`, 'times faster'],
  rows,
);

const compiled = await readyOf('compile-all.js');
printTable(
  'Every validator compiled',
  ['validators of', 'count', 'seconds', 'peak MB'],
  compiled.map(({ what, count, ms, megabytes }) => [
    what,
    count,
    figure(ms / 1000),
    figure(megabytes),
  ]),
);
