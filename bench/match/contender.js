import assert from 'node:assert/strict';
import { serveRounds } from '../support/contenders.js';
import { fill, ROUTERS } from '../support/routers.js';
import { callFor, shuffledCalls, TABLES } from '../support/tables.js';

const [name, tableName] = process.argv.slice(2);
const table = TABLES[tableName];
const router = (await ROUTERS[name]())();
const lookUp = fill(router, table);

// A scan over thousands of routes takes milliseconds, so it gets fewer calls.
const isScan = name === '@koa/router' && table.length > 100;
const BATCH = isScan ? Math.ceil(200_000 / table.length) : 2_000;
const BATCHES = isScan ? 1 : 50;

function checkAnswers() {
  for (let id = 0; id < table.length; id += isScan ? Math.ceil(table.length / 200) : 1) {
    const { method, path, params } = callFor(table, id);
    const found = lookUp(method, path);
    assert.deepEqual(
      [router.idOf(found), { ...found.params }],
      [id, params],
      `${name}: ${method} ${path}`,
    );
  }
}

function timeBatch({ methods, paths }) {
  // Results are kept for a moment, so that the engine cannot skip building them.
  const kept = Array(64).fill(null);
  const start = process.hrtime.bigint();
  for (let index = 0; index < paths.length; index++) {
    kept[index & 63] = lookUp(methods[index], paths[index]).params;
  }
  const elapsed = Number(process.hrtime.bigint() - start);
  assert.notEqual(kept[0], null);
  return elapsed;
}

checkAnswers();
let rounds = 0;
serveRounds(() => {
  // A router may change its way of working once it is warm.
  if (++rounds === 3) checkAnswers();
  let elapsed = 0;
  for (let batch = 0; batch < BATCHES; batch++) elapsed += timeBatch(shuffledCalls(table, BATCH));
  return elapsed / (BATCH * BATCHES);
});
