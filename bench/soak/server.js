import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import Koa from 'koa';
import bodyParser from 'koa-bodyparser';
import { Reply, RouteManager } from 'one-track';
import { fromKoa, RouteMiddleware } from 'one-track-koa';
import { liveMegabytes, serveRounds } from '../support/contenders.js';

let openStreams = 0;

async function* chunks(fails) {
  openStreams++;
  try {
    for (let count = 0; count < 20; count++) yield await sleep(1, 'x'.repeat(4096));
    if (fails) throw new Error('The source failed');
  } finally {
    openStreams--;
  }
}

const router = new RouteManager()
  .use('/private', (_params, headers) =>
    headers.authorization ? undefined : Promise.reject({ code: 401 }),
  )
  .use(
    '/users',
    fromKoa((_ctx, next) => next()),
  )
  .GET('/users/:id', (params) => params)
  .GET('/private/*rest', (params) => params)
  .POST('/echo', (_params, _headers, body) => new Reply(body, { status: 201 }))
  .GET('/slow', () => sleep(20, 'late'))
  .GET('/stream', () => Readable.from(chunks(false)))
  .GET('/broken-stream', () => chunks(true))
  .GET('/throws', () => Promise.reject(null))
  .GET('/unsendable', () => ({ n: 1n }));

// No handler for unhandled rejections is installed: one would end this process, and the run.
const app = new Koa().use(bodyParser()).use(RouteMiddleware(router));
app.on('error', () => {});
const server = app.listen(0, '127.0.0.1', () => {
  serveRounds(() => ({ megabytes: liveMegabytes(), openStreams }), { port: server.address().port });
});
