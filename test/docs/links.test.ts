import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import MarkdownIt from 'markdown-it';
import { expect, test } from 'vitest';
import { ROOT } from '../support/processes.js';
import { PAGES } from './blocks.js';

const tokensOf = (file) => new MarkdownIt().parse(readFileSync(file, 'utf8'), {});

function anchorsOf(file) {
  const tokens = tokensOf(file);
  return tokens
    .filter((_token, index) => tokens[index - 1]?.type === 'heading_open')
    .map(({ content }) =>
      content
        .toLowerCase()
        .replace(/[^\p{L}\d _-]/gu, '')
        .replaceAll(' ', '-'),
    );
}

function linksOf(page) {
  return tokensOf(join(ROOT, page))
    .flatMap(({ children }) => children ?? [])
    .map((token) => token.attrGet('href') ?? token.attrGet('src'))
    .filter((link) => link && !/^\w+:/.test(link));
}

test.each(PAGES)('the links in %s lead somewhere', (page) => {
  const broken = linksOf(page).filter((link) => {
    const [path, anchor] = link.split('#');
    const file = path ? join(ROOT, dirname(page), path) : join(ROOT, page);
    return !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor));
  });
  expect(broken).toEqual([]);
});

test('the index of the docs lists every page', () => {
  const pages = PAGES.filter((page) => page.startsWith('docs/') && page !== 'docs/README.md');
  expect(linksOf('docs/README.md').map((link) => join('docs', link))).toEqual(
    expect.arrayContaining(pages),
  );
});

// In node_modules, nothing outside a package's own folder exists.
test.each(PAGES.filter((page) => page.startsWith('packages/')))('%s stands alone', (page) => {
  expect(linksOf(page).filter((link) => link.startsWith('..'))).toEqual([]);
});
