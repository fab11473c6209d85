// npm looks on the public registry for a package of ours that an instruction leaves out.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PAGES } from '../docs/blocks.js';
import { ROOT } from '../support/processes.js';
import { PACKAGES } from './manifests.js';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');

/** The folders of the packages that one cannot run without, apart from core. */
function needsOf(folder) {
  const { manifest } = PACKAGES.find((one) => one.folder === folder);
  const peers = { ...manifest.peerDependencies, ...manifest.peerDependenciesMeta };
  // The command line loads its peers on demand.
  const names = Object.keys({ ...manifest.dependencies, ...(folder !== 'cli' && peers) });
  const direct = names.flatMap((name) => /^one-track-(.+)/.exec(name)?.[1] ?? []);
  return [...direct, ...direct.flatMap(needsOf)];
}

test.for(PACKAGES)('the README of $folder installs all that it needs', ({ folder }) => {
  const [, listed] = /tarballs\/one-track-\{?([\w,]+)\}?\*\.tgz/.exec(
    read(`packages/${folder}/README.md`),
  );
  const needs = needsOf(folder);
  expect(listed.split(',')).toEqual(folder === 'core' ? ['1'] : ['1', folder, ...needs]);
});

test('no page installs a package of ours by its name', () => {
  const byName = /\b(npm (install|i|add)|(pnpm|yarn|bun) add)( [^\s`]+)* one-track.*/g;
  expect(PAGES.flatMap((page) => read(page).match(byName) ?? [])).toEqual([]);
});
