import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import ts from 'typescript5';
import { describe, expect, test } from 'vitest';
import { ROOT } from '../support/processes.js';
import { manifestOf, PACKAGES } from './manifests.js';

// The command line is an application. It loads these when a flag or a command needs them.
const ON_DEMAND = ['docs', 'mcp', 'nats', 'node', 'openapi'].map((name) => `one-track-${name}`);

// Which of our packages each may use. No adapter uses another, and no maker of routes uses one.
const MAY_USE = {
  core: [],
  koa: ['one-track'],
  fetch: ['one-track'],
  node: ['one-track'],
  client: ['one-track'],
  otel: ['one-track'],
  mcp: ['one-track', 'one-track-openapi'],
  cli: ['one-track', ...ON_DEMAND],
  jobs: ['one-track'],
  nats: ['one-track', 'one-track-jobs'],
  postgres: ['one-track', 'one-track-jobs'],
  validate: ['one-track'],
  openapi: ['one-track', 'one-track-validate'],
  decorators: ['one-track', 'one-track-validate'],
  docs: ['one-track', 'one-track-openapi'],
};
const WITHOUT_NODE = ['core', 'fetch', 'validate', 'client'];

const root = manifestOf('.');
const isOurs = (name) => name.startsWith('one-track');
const packageOf = (specifier) => /^(@[^/]+\/)?[^/]+/.exec(specifier)[0];

const sourcesOf = (path) =>
  readdirSync(join(path, 'src'), { recursive: true })
    .filter((name) => /(?<!\.test|\.test-d)\.ts$/.test(name))
    .map((name) => join(path, 'src', name));

function importsOf(path) {
  return sourcesOf(path).flatMap((file) =>
    ts
      .preProcessFile(readFileSync(file, 'utf8'))
      .importedFiles.map(({ fileName }) =>
        fileName.startsWith('.')
          ? `./${relative(path, resolve(dirname(file), fileName))}`
          : fileName,
      ),
  );
}

describe.each(PACKAGES)('$folder', ({ folder, path, manifest }) => {
  const imports = [...new Set(importsOf(path))];
  const outside = imports.filter((name) => !name.startsWith('.'));
  const { dependencies, peerDependencies, peerDependenciesMeta = {} } = manifest;
  // A peer without a range is still pinned, by its own exact range for core.
  const unranged = Object.keys(peerDependenciesMeta).map((name) => [name, manifest.version]);
  const ranges = { ...Object.fromEntries(unranged), ...dependencies, ...peerDependencies };
  const declared = Object.keys(ranges);

  test('uses only the packages of ours that it may, pinned to its own version', () => {
    const ours = Object.entries(ranges).filter(([name]) => isOurs(name));
    expect(MAY_USE[folder]).toEqual(expect.arrayContaining(outside.filter(isOurs).map(packageOf)));
    expect(ours.sort()).toEqual(MAY_USE[folder].map((name) => [name, manifest.version]));
    expect(imports.filter((name) => name.startsWith('./..'))).toEqual([]);
  });

  test('declares all that it imports', () => {
    const needed = outside.filter(
      (name) => WITHOUT_NODE.includes(folder) || !name.startsWith('node:'),
    );
    expect(declared).toEqual(expect.arrayContaining(needed.map(packageOf)));
  });

  test('has a README, the licence, and the engines and version of the whole', () => {
    expect(existsSync(join(path, 'README.md'))).toBe(true);
    expect(readFileSync(join(path, 'LICENSE'), 'utf8')).toBe(
      readFileSync(join(ROOT, 'LICENSE'), 'utf8'),
    );
    const { version } = JSON.parse(readFileSync(join(ROOT, 'lerna.json'), 'utf8'));
    expect(manifest).toMatchObject({ engines: root.engines, license: 'MIT', version });
    expect(root.version).toBe(version);
  });
});

test('core has one dependency, and every other package takes core as a peer', () => {
  for (const { folder, manifest } of PACKAGES) {
    if (folder === 'core')
      expect(Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })).toEqual([
        'path-to-regexp',
      ]);
    else expect(manifest.peerDependencies).toHaveProperty('one-track');
  }
});

test('the layers of core import only downwards, types too', () => {
  const layers = ['base', 'router', 'serve', 'http'];
  const src = join(ROOT, 'packages/core/src');
  const layerOf = (file) => layers.indexOf(relative(src, file).split('/')[0]);
  const files = sourcesOf(join(src, '..'));
  const loose = files.filter((file) => layerOf(file) < 0).map((file) => relative(src, file));
  expect(loose.sort()).toEqual(['index.ts', 'internal.ts']);
  const upwards = files
    .filter((file) => layerOf(file) >= 0)
    .flatMap((file) =>
      ts
        .preProcessFile(readFileSync(file, 'utf8'))
        .importedFiles.filter(({ fileName }) => fileName !== 'path-to-regexp')
        .map(({ fileName }) => resolve(dirname(file), fileName))
        .filter((target) => layerOf(target) < 0 || layerOf(target) > layerOf(file))
        .map((target) => `${relative(src, file)} imports ${relative(src, target)}`),
    );
  expect(upwards).toEqual([]);
});

test('the packages share at most 45 values through one-track/internal', async () => {
  expect(Object.keys(await import('one-track/internal')).length).toBeLessThanOrEqual(45);
});

test("one file alone touches Koa's private fields", () => {
  const files = PACKAGES.flatMap(({ path }) => sourcesOf(path)).filter((file) =>
    /_explicit(Status|NullBody)|\._body\b/.test(readFileSync(file, 'utf8')),
  );
  expect(files.map((file) => relative(ROOT, file))).toEqual([
    expect.stringMatching(/^packages\/koa\//),
  ]);
});

test('the command line installs without the packages that it loads on demand', () => {
  const { dependencies, peerDependenciesMeta } = manifestOf('packages/cli');
  for (const name of ON_DEMAND) {
    expect(dependencies).not.toHaveProperty(name);
    expect(peerDependenciesMeta[name]).toEqual({ optional: true });
  }
});

// npm looks up every peer that has a range, even an optional one. pnpm and Yarn link one that has none.
test.for([
  ['nats', 'one-track-jobs'],
  ['postgres', 'one-track-jobs'],
  ['openapi', 'one-track-validate'],
])('%s never makes npm look for %s on the registry', ([folder, name]) => {
  const { dependencies, peerDependencies, peerDependenciesMeta } = manifestOf(`packages/${folder}`);
  expect({ ...dependencies, ...peerDependencies }).not.toHaveProperty(name);
  expect(peerDependenciesMeta[name]).toEqual({ optional: true });
});

test('the root, which a git URL installs, brings every package and what they depend on', () => {
  const needed = PACKAGES.flatMap(({ folder, manifest }) => [
    ...Object.entries(manifest.dependencies ?? {}).filter(([name]) => !isOurs(name)),
    ...(folder === 'core' ? [] : [[manifest.name, `file:packages/${folder}`]]),
  ]);
  expect(root.dependencies).toEqual(Object.fromEntries(needed));
});

test('the lock file names no registry', () => {
  const { packages } = JSON.parse(readFileSync(join(ROOT, 'package-lock.json'), 'utf8'));
  expect(Object.values(packages).filter(({ resolved }) => resolved?.includes('://'))).toEqual([]);
});
