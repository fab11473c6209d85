import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Node does not parse decorators yet, so they must be compiled away.
  esbuild: { target: 'es2022' },
  test: {
    // Tests load the built packages as users do, and share them with native imports.
    server: { deps: { external: [/\/packages\/[^/]+\/dist\//] } },
    expect: { requireAssertions: true },
    testTimeout: 30_000,
    hookTimeout: 60_000,
    projects: [
      {
        extends: true,
        test: { name: 'all', include: ['packages/*/src/**/*.test.ts', 'test/**/*.test.ts'] },
      },
      {
        extends: true,
        test: {
          name: 'no generated code',
          include: ['packages/core/src/lookup/*.test.ts'],
          execArgv: ['--disallow-code-generation-from-strings'],
          env: { NO_GENERATED_CODE: '1' },
        },
      },
    ],
  },
});
