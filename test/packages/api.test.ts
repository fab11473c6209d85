import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ROOT } from '../support/processes.js';
import { publicApiOf } from './declarations.js';
import { PACKAGES } from './manifests.js';

describe.each(PACKAGES)('$folder', ({ folder, path }) => {
  const { exports, declarations } = publicApiOf(path);

  // What is exported is kept for good. After a deliberate change: npx vitest run test/packages/api -u
  test('has the public declarations of its snapshot', async () => {
    const names = exports.map(
      ({ name, target }) => `export ${name === target ? name : `${target} as ${name}`}`,
    );
    await expect(`${names.join('\n')}\n\n${declarations.join('\n\n')}\n`).toMatchFileSnapshot(
      `api/${folder}.txt`,
    );
  });

  test('has a doc comment and a row in the reference for every export', () => {
    const reference = readFileSync(join(ROOT, `docs/reference/${folder}.md`), 'utf8');
    const firstCells = (reference.match(/^\|(\\\||[^|])*/gm) ?? []).join('\n');
    expect(exports.filter(({ documented }) => !documented)).toEqual([]);
    expect(
      exports.filter(
        ({ target }) => !new RegExp(`\`(@|new |await )?${target}\\b`).test(firstCells),
      ),
    ).toEqual([]);
  });
});
