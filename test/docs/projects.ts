// Writes the code of a page into a project, as a reader would, and has the compiler check it.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, run, scratchFolder, writeFiles } from '../support/processes.js';

/** The compiler's codes for a name or an import that does not exist. */
const UNKNOWN_NAME = /error TS(2304|2305|2307|2552|2614|2724|18004):/;

const compilerOptions = {
  noEmit: true,
  strict: true,
  skipLibCheck: true,
  allowJs: true,
  checkJs: true,
  target: 'es2022',
  module: 'nodenext',
  types: ['node'],
};

/** Whether a file is JavaScript or TypeScript. */
export const isScript = ({ name }) => /\.m?[jt]s$/.test(name);

/** A folder with these files, in which the packages and the examples can be imported. */
export function prepareFolder(files, folder = scratchFolder()) {
  const byName = Object.fromEntries(files.map(({ name, content }) => [name, content]));
  writeFiles({ 'package.json': { type: 'module' }, ...byName }, folder);
  for (const name of ['node_modules', 'examples'])
    symlinkSync(join(ROOT, name), join(folder, name));
  return folder;
}

/**
 * The errors in pairs of a page's name and its files. TypeScript must compile. In JavaScript, even
 * code that never runs must only use names that exist. Each page is a project of its own, and one
 * run builds them all, so that the libraries' declarations are read once.
 */
export async function typeCheck(pages) {
  const cwd = scratchFolder();
  const projects = pages
    .filter(([, files]) => files.some(isScript))
    .map(([page, files]) => {
      const project = page.replace(/[\s/]/g, '-');
      const config = { compilerOptions, files: files.filter(isScript).map(({ name }) => name) };
      const tsconfig = { name: 'tsconfig.json', content: config };
      prepareFolder([...files, tsconfig], join(cwd, project));
      return project;
    });
  const compiler = join(ROOT, 'node_modules/typescript/bin/tsc');
  const { stdout, stderr } = await run(compiler, ['--build', ...projects], { cwd });
  const errors = stdout
    .split(/\n(?=\S)/)
    .filter(
      (error) => error.trim() && (!/^\S+\.[cm]?js\(/.test(error) || UNKNOWN_NAME.test(error)),
    );
  return [...errors, ...(stderr ? [stderr] : [])];
}
