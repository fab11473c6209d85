import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Node does not parse decorators yet, so they must be compiled away.
  esbuild: { target: 'es2022' },
  test: {
    include: ['packages/*/src/**/*.test.ts', 'test/**/*.test.ts'],
    // Tests load the built packages as users do, and share them with native imports.
    server: { deps: { external: [/\/packages\/[^/]+\/dist\//] } },
    expect: { requireAssertions: true },
    testTimeout: 30_000,
    hookTimeout: 60_000,
  },
});
