// What one-track adds to a browser bundle, with path-to-regexp.
import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { printTable } from '../support/report.js';

const BUNDLES = {
  'core: `RouteManager` alone': "export { RouteManager } from 'one-track';",
  'core: every export': "export * from 'one-track';",
  'core and the Fetch adapter': "export * from 'one-track'; export * from 'one-track-fetch';",
};

async function bundle(contents) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: fileURLToPath(new URL('.', import.meta.url)) },
    platform: 'browser',
    format: 'esm',
    bundle: true,
    minify: true,
    write: false,
  });
  return Buffer.from(outputFiles[0].contents);
}

async function check(code) {
  const { RouteManager } = await import(`data:text/javascript;base64,${code.toString('base64')}`);
  const router = new RouteManager().GET('/users/:id', ({ id }) => id);
  assert.equal(await router.find('GET', '/users/7'), '7');
}

const kilobytes = ({ length }) => (length / 1000).toFixed(1);

const rows = [];
for (const [name, contents] of Object.entries(BUNDLES)) {
  const code = await bundle(contents);
  await check(code);
  rows.push([name, kilobytes(code), kilobytes(gzipSync(code, { level: 9 }))]);
}
printTable('Bundled by esbuild for a browser', ['bundle', 'minified, kB', 'gzipped, kB'], rows);
