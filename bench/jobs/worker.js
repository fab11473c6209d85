// One contender's worker, in a process of its own.
import { setTimeout as sleep } from 'node:timers/promises';
import { serveRounds } from '../support/contenders.js';
import { QUEUES } from './queues.js';

const QUIET_MS = 300;
const now = () => performance.timeOrigin + performance.now();

const [name, url] = process.argv.slice(2);
const queue = await QUEUES[name](url);

// A round works until `limit` jobs have run or none has come for a while, and tells when it was busy.
serveRounds(async ({ concurrency, wait = 0, limit = Infinity }) => {
  const round = { done: [], from: undefined, to: now() };
  let reachLimit;
  const reached = new Promise((resolve) => {
    reachLimit = resolve;
  });
  const stop = await queue.work(async (n) => {
    round.from ??= now();
    if (wait) await sleep(wait);
    round.to = now();
    if (round.done.push(n) === limit) reachLimit();
  }, concurrency);
  const isQuiet = () => limit === Infinity && round.from && now() - round.to > QUIET_MS;
  while (round.done.length < limit && !isQuiet()) await Promise.race([reached, sleep(QUIET_MS)]);
  await stop();
  return { ...round, megabytes: process.resourceUsage().maxRSS / 1000 };
});
