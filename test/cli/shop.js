// An app around a stand-in for a pool. It reports each stage on stdout, and FAULT makes one go wrong.
import { once } from 'node:events';
import { writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import RouteManager, { defineApp, events } from 'one-track';
import { memoryQueue, Schedule } from 'one-track-jobs';

// Under --mcp, stdout belongs to the protocol.
const say = (text) => writeSync(process.argv.includes('--mcp') ? 2 : 1, `[${text}]\n`);
const never = () => new Promise(() => {});
const { FAULT, OPTIONS = '{}' } = process.env;

/** Resolves once the test sends SIGUSR2 to the process that this names. */
function released() {
  const pending = once(process, 'SIGUSR2');
  const alive = setInterval(() => {}, 1000);
  say(`started ${process.pid}`);
  return pending.finally(() => clearInterval(alive));
}

export default defineApp(async ({ onStop, signal }) => {
  let isOpen = true;
  const query = (name) => {
    if (!isOpen) throw new Error('The pool is closed');
    if (name) say(name);
    return 'rows';
  };
  onStop(async () => {
    await sleep(1);
    isOpen = false;
    say('pool closed');
  });
  onStop(function closeCache() {
    if (FAULT === 'stop throws') throw new Error('The cache is gone');
    return FAULT === 'stop hangs' ? never() : say('cache closed');
  });
  signal.addEventListener('abort', () => say('stopping'));
  // Under --watch, this tells the test that the parent has asked for a stop.
  process.once('disconnect', () => setTimeout(writeSync, 100, 1, 'disconnected\n').unref());

  if (FAULT === 'setup throws') throw new AggregateError([new Error('No database')]);
  if (FAULT?.startsWith('setup ')) say('setting up');
  if (FAULT === 'setup waits') await sleep(60_000, undefined, { signal });
  if (FAULT === 'setup hangs') await sleep(60_000);

  async function* ticks(aborted) {
    try {
      yield 'tick';
      await once(aborted, 'abort');
    } finally {
      await sleep(1);
      query('source closed');
    }
  }

  const queue = memoryQueue();
  const router = new RouteManager()
    .GET('rows', '/rows', () => sleep(5).then(() => query()), { tool: true })
    .ALL('/held', () => released().then(() => query('handled')))
    .GET('hold', '/hold', () => released().then(() => query('handled')), { tool: true })
    .GET('/waits', async (_params, _headers, _body, ctx) => {
      say('waiting');
      await sleep(60_000, undefined, { signal: ctx.signal }).finally(() => query('cancelled'));
    })
    .GET('/never', never)
    .GET('/events', (_params, _headers, _body, ctx) => events(ticks(ctx.signal)))
    .GET('fail', '/fail/:id', ({ id }) => Promise.reject(new Error(`No ${id}`)), { tool: true })
    .POST('/echo', (_params, _headers, body) => body)
    .GET('/stats', () => queue.stats())
    .POST('/new-year', Schedule('0 0 1 1 *', { timezone: 'UTC' }), () => {});
  if (process.env.JOB) await queue.enqueue(...process.env.JOB.split(' '));

  // In OPTIONS, the string "say" stands for a function that prints its first argument.
  const print = (value) => say(value instanceof Error ? value.message : JSON.stringify(value));
  const options = JSON.parse(OPTIONS, (_key, value) => (value === 'say' ? print : value));
  return { router, ...options, jobs: { queue, ...options.jobs } };
});
