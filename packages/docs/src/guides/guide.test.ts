import { expect, test } from 'vitest';
import { resolveLink } from '../markdown/links.js';
import { toGuide } from './guide.js';

const files = {
  guides: new Set(['README.md', 'a/one.md', 'a/b/index.md', 'a/ä b.md']),
  images: new Set(['pic.png']),
};
const guide = (source) => toGuide('a/one.md', source, files);

test.each([
  ['../README.md#top', '?guide=README.md#top'],
  ['..', '?guide=README.md'],
  ['./one', '?guide=a/one.md'],
  ['b/', '?guide=a/b/index.md'],
  ['b%5Cindex.md', '?guide=a/b/index.md'],
  ['%C3%A4%20b.md', '?guide=a/%C3%A4+b.md'],
  ['/a/one.md', '?guide=a/one.md'],
  ['../pic.png?raw=true', '?image=pic.png'],
  ['/explorer', '/explorer'],
  ['/', '/'],
  ['#here', '#here'],
  ['?action=addPet', '?action=addPet'],
  ['https://example.com/a.md', 'https://example.com/a.md'],
  ['../../README.md', undefined],
  ['missing%.md', undefined],
])('the link %s leads to %s', (link, expected) => {
  expect(resolveLink(link, 'a/one.md', files)).toBe(expected);
});

test.each([
  ['# The *real* `title`\ntext', 'The real title'],
  ['Underlined\n===\n', 'Underlined'],
  ['---\ntitle: "From: above"\n---\ntext', 'From: above'],
  ['## Only a section', 'one'],
  ['', 'one'],
])('the title of %j is %s', (source, title) => {
  expect(guide(source).title).toBe(title);
});

test('front matter is left out, and text between two rules is not', () => {
  expect(guide('---\ndraft: no\n---\nText').body.markup).toBe('<p>Text</p>\n');
  expect(guide('---\nSome text\n\n---\n').body.markup).toContain('Some text');
});

test('each heading begins a section with an anchor of its own', () => {
  expect(
    guide('# T\n\nintro\n\n## Set up!\n\n- a\n- b\n\n### Set up\n\n    code\n').sections,
  ).toEqual([
    { level: 0, anchor: '', title: 'T', text: 'intro' },
    { level: 2, anchor: 'set-up', title: 'Set up!', text: 'a b' },
    { level: 3, anchor: 'set-up-1', title: 'Set up', text: 'code' },
  ]);
});

test('a table is aligned without a style attribute', () => {
  expect(guide('| a |\n| --: |\n| 1 |').body.markup).toContain('<td class="right">1</td>');
});

test('a link or image that leads nowhere stays as text', () => {
  expect(guide('[a](gone.md) ![b](gone.png)').body.markup).not.toMatch(/href|src/);
});
