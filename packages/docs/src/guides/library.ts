import { readdir, readFile, realpath, stat } from 'node:fs/promises';
import { isAbsolute, join, relative, sep } from 'node:path';
import { type Reply, RouteError } from 'one-track';
import { decodeFile } from 'one-track/internal';
import { type Files, isIndex, isMarkdown } from '../markdown/links.js';
import { fileReply, typeOf } from '../serve/files.js';
import { type Guide, toGuide } from './guide.js';

const collator = new Intl.Collator('en', { numeric: true });

/** What docsDir holds. */
export interface Library {
  /** In reading order. */
  guides: Guide[];
  files: Files;
  /** Rejects with a 404 unless the path is that of an image found at the start. */
  readImage(path: string): Promise<Reply>;
}

/** Reads the guides of a folder and lists its images. Without a folder there are none. */
export async function readLibrary(docsDir: string | URL | undefined): Promise<Library> {
  const root = docsDir === undefined ? '' : await realFolder(docsDir);
  /** In reading order, from the path that links use to the path on disk. */
  const found = new Map<string, string>();

  /** Hidden names and node_modules are passed over. */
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

  if (root) await visit(root, '', [root]);
  const paths = [...found.keys()];
  const files = {
    guides: new Set(paths.filter(isMarkdown)),
    images: new Set(paths.filter((path) => typeOf(path).startsWith('image/'))),
  };
  const guides: Guide[] = [];
  for (const [path, file] of found) {
    if (!files.guides.has(path)) continue;
    const source = decodeFile(await readFile(file), file).replace(/\r\n?/g, '\n');
    guides.push(toGuide(path, source, files));
  }

  async function readImage(path: string): Promise<Reply> {
    const file = files.images.has(path) ? found.get(path) : undefined;
    // It may have been removed since, or replaced by a link.
    const real = file && (await realPathInside(root, file));
    if (!real) throw new RouteError(404);
    return fileReply(path, await readFile(real));
  }

  return { guides, files, readImage };
}

async function realFolder(docsDir: string | URL): Promise<string> {
  const root = await realpath(docsDir).catch((cause: Error) => {
    throw new Error(`The docsDir of manual() cannot be read: ${cause.message}`, { cause });
  });
  if ((await stat(root)).isDirectory()) return root;
  throw new TypeError(`The docsDir of manual() must be a folder, but ${root} is a file`);
}

/** The real path of a file, unless it is gone or a symbolic link leads out of `root`. */
async function realPathInside(root: string, file: string): Promise<string | undefined> {
  const real = await realpath(file).catch(() => undefined);
  if (real === undefined) return undefined;
  const way = relative(root, real);
  return way.split(sep)[0] === '..' || isAbsolute(way) ? undefined : real;
}
