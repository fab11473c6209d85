import { statSync } from 'node:fs';

/** A file that the watched process has loaded, as it was at that moment. */
export interface LoadedFile {
  path: string;
  /** It differs once the file has been written or replaced. */
  version: string;
}

/** Describes a file as it is now. */
export function snapshotOf(path: string): LoadedFile {
  const stats = statSync(path, { throwIfNoEntry: false });
  return { path, version: `${stats?.ino}:${stats?.mtimeMs}:${stats?.size}` };
}
