// Jest runs a test in a realm of its own, with its own loader. Both set-ups of the guide are tried.
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readPage } from '../docs/blocks.js';
import { ROOT, run } from '../support/processes.js';
import { projectWith } from '../types/compilers.js';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');

const GUIDE_FILES = readPage(read('docs/guides/testing.md'))
  .files.filter(({ name }) => name.endsWith('.cjs'))
  .map(({ name, content }) => [name, content]);

const TABLE = `test.each(Object.entries(CASES))('%s', async (_name, { run, expected }) => {
  expect(await run(createClient(router, OPTIONS))).toEqual(expected);
});`;

const WITH_IMPORT = {
  'table.test.js': `import { createClient } from 'one-track-client';
    import { CASES, OPTIONS } from './cases.js';
    import { router } from './routes.js';
    ${TABLE}`,
};

const WITH_REQUIRE = {
  ...Object.fromEntries(GUIDE_FILES),
  'package.json': '{}',
  'table.test.js': `const { createClient } = require('one-track-client');
    const { CASES, OPTIONS } = require('./cases.js');
    const { router } = require('./routes.js');
    ${TABLE}`,
};

test.for([
  ['import', WITH_IMPORT, '--experimental-vm-modules'],
  ['require', WITH_REQUIRE, ''],
])('the table of cases passes under Jest, with %s', { timeout: 120_000 }, async (setUp) => {
  const [, files, NODE_OPTIONS] = setUp;
  const cwd = projectWith({
    'cases.js': read('test/client/cases.js'),
    'routes.js': read('test/client/routes.js'),
    ...files,
  });
  for (const name of ['esbuild', 'path-to-regexp'])
    symlinkSync(join(ROOT, 'node_modules', name), join(cwd, 'node_modules', name));
  const jest = [join(ROOT, 'node_modules/jest/bin/jest.js'), '--silent', '--cacheDirectory=cache'];
  const { code, stderr } = await run(process.execPath, jest, { cwd, env: { NODE_OPTIONS } });
  expect(code, stderr).toBe(0);
});
