import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import MarkdownIt from 'markdown-it';
import { ROOT } from '../support/processes.js';

const filesLike = (...patterns) =>
  execFileSync('git', ['ls-files', '-zco', '--exclude-standard', ...patterns], {
    cwd: ROOT,
    encoding: 'utf8',
  })
    .split('\0')
    .filter(Boolean);

/** The path of every Markdown file, but for the samples that tests use. */
export const PAGES = filesLike('*.md', ':!test');

/** For each package, the `@example` blocks of its doc comments as one Markdown text. */
export function docCommentExamples() {
  const examples = new Map();
  for (const file of filesLike('packages/*/src/*.ts')) {
    if (file.endsWith('.test.ts')) continue;
    const comments = readFileSync(join(ROOT, file), 'utf8').matchAll(
      /\* @example\n([\s\S]*?)\*\/\n/g,
    );
    for (const [, comment] of comments) {
      const markdown = comment.replace(/^ *\* ?/gm, '');
      if (!/^```[jt]s\nimport /m.test(markdown))
        throw new Error(`An @example in ${file} is not a whole program`);
      const name = `the doc comments of ${file.split('/')[1]}`;
      examples.set(name, `${examples.get(name) ?? ''}\n${markdown}`);
    }
  }
  if (examples.size === 0) throw new Error('No @example was found');
  return [...examples];
}

/**
 * What a page's code blocks ask for:
 * - A block whose first line is a comment with a file name is saved under that name.
 * - Any other `js` or `ts` block is run. One that begins with `import` starts a program; one that
 *   does not continues the last. `ts` is also type-checked.
 * - In a `console` block each `$` line is run, and must print the lines below it; `…` is any text.
 *   A line that ends with `&` is started first, and runs until the page is done.
 * - Port 3000 stands for a free port on loopback.
 */
export function readPage(markdown) {
  const files = [];
  const programs = [];
  const commands = [];
  for (const { type, info, content, map } of new MarkdownIt().parse(markdown, {})) {
    if (type !== 'fence') continue;
    const name = /^(?:\/\/|#) ([\w./-]+\.\w+)\n/.exec(content)?.[1];
    if (name) {
      files.push({ name, content });
    } else if (info === 'console') {
      for (const entry of content.split(/^\$ /m).slice(1)) {
        const [command, ...lines] = entry.trimEnd().split('\n');
        commands.push({ command, output: lines.join('\n') });
      }
    } else if (info === 'js' || info === 'ts') {
      const last = programs.at(-1);
      if (last && !content.startsWith('import ')) last.content += `\n${content}`;
      else programs.push({ name: `line-${map[0] + 1}.${info}`, content });
    }
  }
  return { files, programs, commands };
}

/** Turns `expression; // => value` and `expression; // throws text`, each on one line, into checks. */
export function withAssertions(source) {
  const checked = source
    .replace(/^(\s*)(.+);\s+\/\/ => (.+)$/gm, '$1__assert.deepEqual(__plain($2), __plain($3));')
    .replace(
      /^(\s*)(.+);\s+\/\/ throws (.+)$/gm,
      (_line, indent, expression, text) =>
        `${indent}await __assert.rejects(async () => ${expression}, (error) => error.message.includes(${JSON.stringify(text)}));`,
    );
  if (/\/\/ (=>|throws) /.test(checked))
    throw new Error(`A result follows no whole expression in:\n${source}`);
  return [
    "import __assert from 'node:assert/strict';",
    `import { plain as __plain } from ${JSON.stringify(new URL('plain.js', import.meta.url))};`,
    checked,
    'process.exit(0);',
  ].join('\n');
}
