import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { LongestFirst } from './test/support/longest-first.js';

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

/** Each entry of each package, resolved to its source, so that no test runs a stale build. */
const sourceAliases = readdirSync(pathOf('packages')).flatMap((folder) => {
  const { name, exports } = JSON.parse(readFileSync(pathOf(`packages/${folder}/package.json`)));
  return Object.entries(exports)
    .filter(([, target]) => target.default)
    .map(([entry, target]) => ({
      find: new RegExp(`^${name}${entry.slice(1)}$`),
      replacement: pathOf(`packages/${folder}/${target.default.replace(/dist(.*)js$/, 'src$1ts')}`),
    }));
});

// These run in the test's own process, and need no build, NATS server or browser.
const UNIT_TESTS = [
  'packages/*/src/**/*.test.ts',
  'test/{openapi,export,guards}/*.test.ts',
  'test/conformance/{koa,fetch,node,http,cors,endings,middleware,hosts}.test.ts',
];

export default defineConfig({
  // Node does not parse decorators yet, so they must be compiled away.
  esbuild: { target: 'es2022' },
  test: {
    expect: { requireAssertions: true },
    // Most files wait for a server or a process, so one worker for each core would leave it idle.
    maxWorkers: 2 * availableParallelism(),
    setupFiles: ['test/support/optimize-late.cjs'],
    sequence: { sequencer: LongestFirst },
    // Node reads extra certificates at each start, which can double its cost, and the tests start
    // over a thousand processes. Only those that use the npm registry get them back.
    env: { NODE_EXTRA_CA_CERTS: '', REGISTRY_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS ?? '' },
    testTimeout: 30_000,
    hookTimeout: 60_000,
    coverage: { include: ['packages/*/src/**/*.ts'], exclude: ['**/*.test-d.ts'] },
    projects: [
      {
        extends: true,
        resolve: { alias: sourceAliases },
        test: { name: 'unit', include: UNIT_TESTS },
      },
      {
        extends: true,
        resolve: { alias: sourceAliases },
        test: {
          name: 'no generated code',
          include: ['packages/core/src/router/lookup/*.test.ts'],
          execArgv: ['--disallow-code-generation-from-strings'],
          env: { NO_GENERATED_CODE: '1' },
        },
      },
      {
        extends: true,
        test: {
          name: 'built',
          include: ['{test,examples}/**/*.test.ts'],
          exclude: UNIT_TESTS,
          // These load the built packages as users do, and share them with native imports.
          server: { deps: { external: [/\/packages\/[^/]+\/dist\//] } },
        },
      },
    ],
  },
});
