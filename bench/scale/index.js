// What a large table costs to build and to keep. Each sample is a new process, as a start-up is.
import { interleave, pin, startContender } from '../support/contenders.js';
import { figure, printTable, ratio, summary } from '../support/report.js';

async function runOnce(name, table, task) {
  const contender = await startContender(new URL('contender.js', import.meta.url), [name, table]);
  pin(contender.pid);
  return contender.round({ task }).finally(contender.stop);
}

const samples = await interleave(
  {
    ours: () => runOnce('one-track', 'large', 'register'),
    oursTenth: () => runOnce('one-track', 'github', 'register'),
    theirs: () => runOnce('find-my-way', 'large', 'register'),
    alternating: () => runOnce('one-track', 'large', 'alternate'),
    alternatingTenth: () => runOnce('one-track', 'github', 'alternate'),
  },
  { rounds: 5, warmUp: 0 },
);

function row(title, field, first, second) {
  const [a, b] = [first, second].map((name) => samples[name].map((sample) => sample[field]));
  return [title, summary(a), summary(b), `**${ratio(a, b)}**`];
}

printTable(
  'Building a table',
  ['what', 'first', 'second', 'ratio'],
  [
    row('12,330 routes and a call, ms: one-track, find-my-way', 'ms', 'ours', 'theirs'),
    row('heap of 12,330 routes in use, MB: one-track, find-my-way', 'megabytes', 'ours', 'theirs'),
    row('routes and a call, ms: 12,330, 1,233', 'ms', 'ours', 'oursTenth'),
    row('a call after each route, ms: 12,330, 1,233', 'ms', 'alternating', 'alternatingTenth'),
  ],
);

const { megabytes } = await runOnce('one-track', 'github', 'endure');
console.log(`\nHeap after 1 to 6 million calls of find, MB: ${megabytes.map(figure).join(', ')}`);
