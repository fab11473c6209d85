import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ROOT } from '../support/processes.js';
import { COMPILERS, projectWith, STRICT } from './compilers.js';

const read = (name) => readFileSync(new URL(name, import.meta.url), 'utf8');

describe.for(COMPILERS)('TypeScript $version', { timeout: 120_000 }, ({ compile }) => {
  test.for(['test', 'examples/shop'])('the project in %s compiles', async (project) => {
    expect(await compile(ROOT, ['-p', project])).toBe('');
  });

  test('declaration merging closes RouteMeta, and may add fields that Context has too', async () => {
    const cwd = projectWith({ 'merging.ts': read('merging.ts') });
    expect(await compile(cwd, [...STRICT, '--noEmit', 'merging.ts'])).toBe('');
  });

  test('routers, steps and clients can be exported, and their declarations keep the types', async () => {
    const cwd = projectWith({ 'library.ts': read('library.ts') });
    cpSync(join(ROOT, 'examples/shop'), join(cwd, 'shop'), { recursive: true });
    const emit = ['--declaration', '--outDir', 'out', 'library.ts', 'shop/app.ts'];
    expect(await compile(cwd, [...STRICT, ...emit])).toBe('');

    rmSync(join(cwd, 'library.ts'));
    writeFileSync(join(cwd, 'out/consumer.ts'), read('consumer.ts'));
    cpSync(join(cwd, 'shop/client.ts'), join(cwd, 'out/shop/client.ts'));
    const check = ['--noEmit', 'out/consumer.ts', 'out/shop/client.ts'];
    expect(await compile(cwd, [...STRICT, ...check])).toBe('');
  });
});
