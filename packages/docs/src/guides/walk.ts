import { readdir, realpath, stat } from 'node:fs/promises';
import { isAbsolute, join, relative, sep } from 'node:path';
import { isIndex } from '../markdown/links.js';

const collator = new Intl.Collator('en', { numeric: true });

/** The real path of a file, unless it is gone or a symbolic link leads out of `root`. */
export async function realPathInside(root: string, file: string): Promise<string | undefined> {
  const real = await realpath(file).catch(() => undefined);
  if (real === undefined) return undefined;
  const way = relative(root, real);
  return way.split(sep)[0] === '..' || isAbsolute(way) ? undefined : real;
}

/**
 * The files under a real folder in reading order, from the path that links use to the path on disk.
 * Hidden names and node_modules are passed over.
 */
export async function walk(root: string): Promise<Map<string, string>> {
  const found = new Map<string, string>();

  async function visit(folder: string, prefix: string, above: string[]): Promise<void> {
    const names = (await readdir(folder))
      .filter((name) => !name.startsWith('.') && name !== 'node_modules')
      .sort((a, b) => Number(isIndex(b)) - Number(isIndex(a)) || collator.compare(a, b));
    const folders: [path: string, file: string, real: string][] = [];
    for (const name of names) {
      const file = join(folder, name);
      const real = await realPathInside(root, file);
      if (real === undefined || above.includes(real)) continue;
      // macOS may store é as two characters where a link has one.
      const path = prefix + name.normalize();
      const stats = await stat(real);
      if (stats.isFile()) found.set(path, file);
      else if (stats.isDirectory()) folders.push([path, file, real]);
    }
    for (const [path, file, real] of folders) await visit(file, `${path}/`, [...above, real]);
  }

  await visit(root, '', [root]);
  return found;
}
