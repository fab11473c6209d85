import { randomUUID } from 'node:crypto';
import { EventEmitter, on, once } from 'node:events';
import { createReadStream, readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { getRequestListener } from '@hono/node-server';
import Koa from 'koa';
import bodyParser from 'koa-bodyparser';
import { events, Only, Reply, RouteError, RouteManager, Tap } from 'one-track';
import { toFetch } from 'one-track-fetch';
import { memoryQueue } from 'one-track-jobs';
import { fromKoa, RouteMiddleware } from 'one-track-koa';
import { toNode } from 'one-track-node';
import { liveMegabytes, serveRounds } from '../support/contenders.js';

const [adapter] = process.argv.slice(2);
const LARGE_FILE = new URL('../../package-lock.json', import.meta.url);
// Each quiet event stream listens to this, as a subscriber to a real feed would.
const feed = new EventEmitter().setMaxListeners(0);
const queue = memoryQueue();
let generators = 0;
let unended = 0;
let unfinishedJobs = 0;

async function* counted(source) {
  generators++;
  try {
    yield* source;
  } finally {
    generators--;
  }
}

async function* chunks(fails) {
  for (let count = 0; count < 20; count++) yield await sleep(1, 'x'.repeat(4096));
  if (fails) throw new Error('The source failed');
}

async function* ticks() {
  for (let id = 0; ; id++) yield await sleep(1, { id, data: { id } });
}

const openFile = () => createReadStream(LARGE_FILE);
const fail = () => Promise.reject(null);

/** Sees jobs too. The count returns to 0 only if each `onEnd` runs exactly once. */
function onRequest(ctx) {
  unended++;
  ctx.set('x-request-id', randomUUID());
  ctx.onEnd(() => unended--);
}

const JOBS = {
  done: () => unfinishedJobs--,
  retried: ({ attempt }) => (attempt === 1 ? fail() : unfinishedJobs--),
  rejected: () => Promise.reject(new RouteError(422)),
  // The first attempt ends only when its time-out aborts it.
  hanging: ({ attempt, signal }) =>
    attempt === 1 ? once(feed, 'news', { signal }) : unfinishedJobs--,
};

async function enqueue({ kind }, _headers, body) {
  unfinishedJobs++;
  // It has no id of its own, which the queue would remember for two minutes.
  await queue.enqueue('POST', `/work/${kind}`, {}, body, { delay: 5 });
  return new Reply(undefined, { status: 202 });
}

const router = new RouteManager({ onRequest }).use('/private', (_params, headers) =>
  headers.authorization ? undefined : Promise.reject({ code: 401 }),
);
if (adapter === 'Koa')
  router.use(
    '/users',
    fromKoa((_ctx, next) => next()),
  );
router
  .GET('/users/:id', (params) => params)
  .GET('/private/*rest', (params) => params)
  .POST('/echo', (_params, _headers, body) => new Reply(body, { status: 201 }))
  .POST('/jobs/:kind', enqueue)
  .POST('/work/:kind', Only('job'), ({ kind }, _headers, _body, ctx) => JOBS[kind](ctx))
  .GET('/slow', () => sleep(20, 'late'))
  .GET('/stream', () => Readable.from(counted(chunks(false))))
  .GET('/broken-stream', () => counted(chunks(true)))
  .GET('/events', () => events(counted(ticks())))
  .GET('/quiet-events', (_params, _headers, _body, { signal }) =>
    events(counted(on(feed, 'news', { signal }))),
  )
  .GET('/file', openFile)
  .GET('/replaced-file', openFile, () => 'something else')
  .GET('/file-then-error', openFile, fail)
  .GET(
    '/missing-file',
    () => createReadStream(new URL('missing', import.meta.url)),
    Tap(() => sleep(5)),
  )
  .GET('/throws', fail)
  .GET('/unsendable', () => ({ n: 1n }));

const onError = () => {};
await queue.work(router, {
  concurrency: 200,
  backoff: [1],
  timeout: 20,
  onError,
  onDeadLetter: (letter) => queue.discard(letter).then(() => unfinishedJobs--),
});

const LISTENERS = {
  Node: () => toNode(router, { onError }),
  Koa: () =>
    new Koa().on('error', onError).use(bodyParser()).use(RouteMiddleware(router)).callback(),
  Fetch: () => getRequestListener(toFetch(router, { onError })),
};

const measure = () => ({
  megabytes: liveMegabytes(),
  open: {
    generators,
    unended,
    unfinishedJobs,
    listeners: feed.listenerCount('news'),
    // Sockets are among them.
    files: readdirSync('/dev/fd').length,
    timers: process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length,
  },
});

// The Fetch server logs each stream that fails midway.
console.error = console.info = () => {};
// No handler for unhandled rejections is installed: one would end this process, and the run.
const server = createServer(LISTENERS[adapter]()).listen(0, '127.0.0.1', () => {
  serveRounds(measure, { port: server.address().port });
});
