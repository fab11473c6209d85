import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import RouteManager, { Reply } from 'one-track';
import toNode from 'one-track-node';
import { expect, test } from 'vitest';
import { useBrowser } from '../pages/browser.js';
import { listen } from '../support/http.js';
import { ROOT } from '../support/processes.js';
import { CASES, ENDLESS_STREAM_CASES } from './cases.js';
import { router } from './routes.js';

const open = useBrowser();

async function bundle(contents, options = {}) {
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir: ROOT },
    absWorkingDir: ROOT,
    platform: 'browser',
    format: 'esm',
    bundle: true,
    minify: true,
    metafile: true,
    write: false,
    ...options,
  });
  const [{ inputs }] = Object.values(metafile.outputs);
  const files = Object.keys(inputs).filter((file) => inputs[file].bytesInOutput > 0);
  return { code: outputFiles[0].text, files };
}

const CLIENT = "export { default } from 'one-track-client';";

test('the bundle for a browser has under 3.5 kB gzipped, and no server code', async () => {
  const { code, files } = await bundle(CLIENT);
  expect(gzipSync(code, { level: 9 }).length).toBeLessThan(3500);
  // All that it may take from elsewhere is RouteError and what that imports.
  const allowed =
    /^packages\/(client\/(?!.*server-targets)|core\/.*\/(route-error|status|headers|values)\.js)/;
  expect(files.filter((file) => !allowed.test(file))).toEqual([]);
});

test.each(['workerd', 'deno', 'bun', 'node'])(
  'a bundle for %s can call a router, even where the condition "browser" is set too',
  async (condition) => {
    const { files } = await bundle(CLIENT, { conditions: [condition] });
    expect(files).toContain('packages/client/dist/server-targets.js');
  },
);

// React Native's `fetch` is this polyfill, whose Response has no stream.
const POLYFILL = `import * as polyfill from 'whatwg-fetch';
  for (const name of ['fetch', 'Headers', 'Request', 'Response']) globalThis[name] = polyfill[name];`;

// The polyfill gives a response without a body the content type of text, so its 202 is a string.
const { 'a 204, an empty 202 and a HEAD give undefined': _, ...POLYFILL_CASES } = CASES;

test.for([
  ['its own fetch', '', { ...CASES, ...ENDLESS_STREAM_CASES }],
  ['whatwg-fetch', POLYFILL, POLYFILL_CASES],
])('the table of cases passes in Chromium, with %s', async ([, preamble, cases]) => {
  const { code } = await bundle(
    `${preamble}
    import createClient from 'one-track-client';
    import { CASES, ENDLESS_STREAM_CASES, OPTIONS } from './test/client/cases.js';
    const cases = { ...CASES, ...ENDLESS_STREAM_CASES };
    globalThis.run = (name) => cases[name].run(createClient('/api', OPTIONS));`,
    { format: 'iife' },
  );
  const site = new RouteManager()
    .GET(
      '/',
      () =>
        new Reply('<link rel="icon" href="data:,">', { headers: { 'content-type': 'text/html' } }),
    )
    .use('/api', router);
  const { page, problems } = await open(await listen(toNode(site, { onError() {} })));
  await page.addScriptTag({ content: code });

  for (const [name, { expected }] of Object.entries(cases)) {
    expect(await page.evaluate((given) => globalThis.run(given), name), name).toEqual(expected);
  }
  // Chromium logs each 4xx and 5xx.
  expect(problems.splice(0).filter((line) => !line.includes('responded with a status'))).toEqual(
    [],
  );
});
