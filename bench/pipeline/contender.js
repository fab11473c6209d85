import assert from 'node:assert/strict';
import findMyWay from 'find-my-way';
import compose from 'koa-compose';
import { RouteManager, Send } from 'one-track';
import { serveRounds } from '../support/contenders.js';
import { callFor, shuffledCalls, TABLES } from '../support/tables.js';

const [name, tableName, kind] = process.argv.slice(2);
const table = TABLES[tableName];
const isAsync = kind === 'async';

// Middleware answers on its context. Reading it there spares that contender a further promise.
let lastContext = null;

// Both do the same three things: pick a user from the headers, load a record, present it.
const CONTENDERS = {
  'one-track'() {
    const router = new RouteManager();
    const pick = isAsync
      ? async (params, headers) => [params, headers.user]
      : (params, headers) => [params, headers.user];
    const translate = (params, user) => [user, params];
    const present = isAsync ? async (record) => ({ record }) : (record) => ({ record });
    for (const [id, { method, path }] of table.entries()) {
      const load = isAsync
        ? async (user, params) => ({ id, user, params })
        : (user, params) => ({ id, user, params });
      router.on(method, path, pick, Send(translate).to(load), present);
    }
    return (method, path, headers) => router.find(method, path, headers);
  },

  'find-my-way + koa-compose'() {
    const router = findMyWay();
    // As Koa middleware is written: `await next()` in an async function, else `return next()`.
    const pick = isAsync
      ? async (ctx, next) => {
          ctx.user = ctx.headers.user;
          await next();
        }
      : (ctx, next) => {
          ctx.user = ctx.headers.user;
          return next();
        };
    const present = isAsync
      ? async (ctx) => {
          ctx.body = { record: ctx.record };
        }
      : (ctx) => {
          ctx.body = { record: ctx.record };
        };
    for (const [id, { method, path }] of table.entries()) {
      const load = isAsync
        ? async (ctx, next) => {
            ctx.record = { id, user: ctx.user, params: ctx.params };
            await next();
          }
        : (ctx, next) => {
            ctx.record = { id, user: ctx.user, params: ctx.params };
            return next();
          };
      router.on(method, path, compose([pick, load, present]));
    }
    return (method, path, headers) => {
      const { handler, params } = router.find(method, path);
      lastContext = { params, headers, user: undefined, record: undefined, body: undefined };
      return handler(lastContext);
    };
  },
};

const call = CONTENDERS[name]();
const headers = { user: 'u1' };

for (const id of table.keys()) {
  const { method, path, params } = callFor(table, id);
  const { record } = (await call(method, path, headers)) ?? lastContext.body;
  assert.deepEqual({ ...record, params: { ...record.params } }, { id, user: 'u1', params });
}

const BATCH = 2_000;
const BATCHES = 25;

async function timeBatch({ methods, paths }) {
  const start = process.hrtime.bigint();
  for (let index = 0; index < paths.length; index++)
    await call(methods[index], paths[index], headers);
  return Number(process.hrtime.bigint() - start);
}

serveRounds(async () => {
  let elapsed = 0;
  for (let batch = 0; batch < BATCHES; batch++)
    elapsed += await timeBatch(shuffledCalls(table, BATCH));
  return elapsed / (BATCH * BATCHES);
});
