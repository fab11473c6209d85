import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** The nearest file or folder with this name in the folder of `path`, or in a folder above it. */
export function findNearest(name: string, path: string): string | undefined {
  const folder = dirname(path);
  if (folder === path) return undefined;
  const file = join(folder, name);
  return existsSync(file) ? file : findNearest(name, folder);
}
