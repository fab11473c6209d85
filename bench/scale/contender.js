import assert from 'node:assert/strict';
import { liveMegabytes, serveRounds } from '../support/contenders.js';
import { fill, ROUTERS } from '../support/routers.js';
import { callFor, shuffledCalls, TABLES } from '../support/tables.js';

const [name, tableName] = process.argv.slice(2);
const table = TABLES[tableName];
const router = (await ROUTERS[name]())();
const calls = table.map((_, id) => callFor(table, id));
const isRight = (lookUp, id) => router.idOf(lookUp(calls[id].method, calls[id].path)) === id;

function time(action) {
  const start = performance.now();
  const result = action();
  return [performance.now() - start, result];
}

function callMany(lookUp, count) {
  for (let done = 0; done < count; done += 10_000) {
    const { methods, paths } = shuffledCalls(table, 10_000);
    for (const [index, path] of paths.entries()) assert(lookUp(methods[index], path));
  }
}

const TASKS = {
  /** All routes and a first call; then the heap once every route has been in use. */
  register() {
    const before = liveMegabytes();
    const [ms, lookUp] = time(() => {
      const ready = fill(router, table);
      assert(isRight(ready, 1));
      return ready;
    });
    callMany(lookUp, 50_000);
    const megabytes = liveMegabytes() - before;
    assert(calls.every((_, id) => isRight(lookUp, id)));
    return { ms, megabytes };
  },

  /** A call after each new route. */
  alternate() {
    const lookUp = router.ready();
    const [ms] = time(() => {
      for (const [id, { method, path }] of table.entries()) {
        router.add(method, path, id);
        assert(isRight(lookUp, id));
      }
    });
    return { ms };
  },

  /** The heap after each million calls of `find`. */
  async endure() {
    const { RouteManager } = await import('one-track');
    const routes = new RouteManager().use('/repos', () => {});
    for (const { method, path } of table)
      routes.on(
        method,
        path,
        (params) => [params],
        async (params) => params,
      );
    const megabytes = [];
    for (let batch = 1; batch <= 600; batch++) {
      const { methods, paths } = shuffledCalls(table, 10_000);
      for (const [index, path] of paths.entries()) await routes.find(methods[index], path);
      if (batch % 100 === 0) megabytes.push(liveMegabytes());
    }
    return { megabytes };
  },
};

serveRounds(({ task }) => TASKS[task]());
