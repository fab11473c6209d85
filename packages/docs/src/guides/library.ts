import { readFile, realpath, stat } from 'node:fs/promises';
import { RouteError } from 'one-track';
import { type Files, isMarkdown } from '../markdown/links.js';
import { readText } from '../read-text.js';
import { type Resource, resource, typeOf } from '../serve/resource.js';
import { type Guide, toGuide } from './guide.js';
import { realPathInside, walk } from './walk.js';

/** What docsDir holds. */
export interface Library {
  /** In reading order. */
  guides: Guide[];
  files: Files;
  /** Rejects with a 404 unless the path is that of an image found at the start. */
  readImage(path: string): Promise<Resource>;
}

/** Reads the guides of a folder and lists its images. Without a folder there are none. */
export async function readLibrary(docsDir: string | URL | undefined): Promise<Library> {
  const root = docsDir === undefined ? '' : await realFolder(docsDir);
  const found = root ? await walk(root) : new Map<string, string>();
  const paths = [...found.keys()];
  const files = {
    guides: new Set(paths.filter(isMarkdown)),
    images: new Set(paths.filter((path) => typeOf(path).startsWith('image/'))),
  };
  const guides: Guide[] = [];
  for (const [path, file] of found) {
    if (files.guides.has(path)) guides.push(toGuide(path, await readText(file), files));
  }

  async function readImage(path: string): Promise<Resource> {
    const file = files.images.has(path) ? found.get(path) : undefined;
    // It may have been removed since, or replaced by a link.
    const real = file && (await realPathInside(root, file));
    if (!real) throw new RouteError(404);
    return resource(path, await readFile(real));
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
