// What the docs say runs on Bun, Deno and workerd.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { Miniflare } from 'miniflare';
import { expect, onTestFinished, test } from 'vitest';
import { ROOT, run, scratchFolder, start } from '../support/processes.js';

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
  ['bun', ['run'], "console.log('port ' + Bun.serve({ ...app, hostname, port: 0 }).port + '.')"],
  [
    'deno',
    ['run', '--allow-all', '--no-lock'],
    "Deno.serve({ hostname, port: 0, onListen: ({ port }) => console.log('port ' + port + '.') }, app.fetch)",
  ],
])(
  '%s serves the Fetch adapter, with validation and the client',
  SLOW,
  async ([name, flags, serve]) => {
    const found = await run(process.execPath, ['scripts/runtime.js', name]);
    expect(found, found.stderr).toMatchObject({ code: 0 });
    const folder = scratchFolder();
    const main = join(folder, 'main.js');
    writeFileSync(
      main,
      `import app from ${JSON.stringify(APP)}; const hostname = '127.0.0.1'; ${serve}`,
    );
    const env = { DENO_DIR: folder, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };
    const [, port] = await start(found.stdout.trim(), [...flags, main], { env }).printed(
      /port (\d+)\./,
    );
    await expectServes(`http://127.0.0.1:${port}`);
  },
);

test('workerd serves the same, and passes its bindings', SLOW, async () => {
  const { outputFiles } = await build({
    entryPoints: [APP],
    bundle: true,
    format: 'esm',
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
