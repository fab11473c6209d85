// What the docs say runs on Bun, Deno and workerd.
import { copyFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { Miniflare } from 'miniflare';
import { expect, onTestFinished, test } from 'vitest';
import { ONLINE, ROOT, run, scratchFolder, start } from '../support/processes.js';

const SLOW = { timeout: 300_000 };
const APP = join(ROOT, 'test/runtimes/app.js');

async function expectServes(origin) {
  const call = async (path, init?) => {
    const response = await fetch(new URL(path, origin), init);
    return [response.status, await response.text()];
  };
  const json = (body) => ({
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body,
  });
  const form = new FormData();
  form.append('file', new File(['a,é'], 'rows.csv'));

  // Often enough for the lookup to be compiled, which workerd only allows without generated code.
  for (let count = 0; count < 5; count++)
    expect(await call('/users/7', json('{"name":"Zoë"}'))).toEqual([200, '{"id":7,"name":"Zoë"}']);
  expect(await call('/users/x', json('{}'))).toEqual([
    400,
    expect.stringContaining('"path":"/name"'),
  ]);
  expect(await call('/upload', { method: 'POST', body: form })).toEqual([200, 'a,é']);
  expect(await call('/events')).toEqual([200, 'data: {"n":1}\n\n']);
  expect(await call('/client')).toEqual([200, '{"id":8,"name":"b"}']);
  expect(await call('/nowhere')).toEqual([404, '{"code":404,"message":"Not Found"}']);
}

test.for([
  ['bun', 'main.js'],
  [
    'deno',
    'serve --allow-all --no-lock --node-modules-dir=manual --host 127.0.0.1 --port 0 app.js',
  ],
])('%s serves the Fetch adapter, with validation and the client', SLOW, async ([name, args]) => {
  const found = await run(process.execPath, ['scripts/runtime.js', name], { env: ONLINE });
  expect(found, found.stderr).toMatchObject({ code: 0 });
  const cwd = scratchFolder();
  symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules'));
  copyFileSync(APP, join(cwd, 'app.js'));
  writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
  // Bun takes its host and port from the export.
  writeFileSync(
    join(cwd, 'main.js'),
    "import app from './app.js'; export default { ...app, hostname: '127.0.0.1', port: 0 };",
  );
  const env = { DENO_DIR: cwd, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1', NO_COLOR: '1' };
  const command = `exec "${found.stdout.trim()}" ${args} 2>&1`;
  const [origin] = await start('bash', ['-c', command], { cwd, env }).printed(
    /http:\/\/[\w.]+:\d+(?=\D)/,
  );
  await expectServes(origin);
});

test('workerd serves the same, and passes its bindings', SLOW, async () => {
  const { outputFiles } = await build({
    entryPoints: [APP],
    bundle: true,
    format: 'esm',
    // Wrangler bundles with these.
    conditions: ['workerd', 'worker', 'browser'],
    write: false,
  });
  const worker = new Miniflare({
    modules: true,
    script: outputFiles[0].text,
    compatibilityDate: '2025-01-01',
    bindings: { GREETING: 'hello' },
    host: '127.0.0.1',
    // It would otherwise fetch sample data from the network.
    cf: false,
  });
  onTestFinished(() => worker.dispose());
  const origin = await worker.ready;
  await expectServes(origin);
  expect(await (await fetch(new URL('/env', origin))).json()).toEqual(['hello', 'function']);
});
