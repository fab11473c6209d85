import { type FSWatcher, statSync, watch } from 'node:fs';
import { dirname, join } from 'node:path';

const SOURCE_FILE = /\.([cm]?[jt]sx?|json|ya?ml)$/;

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

/** Watches files through their folders, because many editors save by replacing the file. */
export class WatchedFiles {
  /** Whether any source file in these folders counts. A missing import is on no list yet. */
  includesNeighbours = false;
  readonly #files = new Set<string>();
  readonly #folders = new Map<string, FSWatcher>();

  constructor(readonly onChange: (file: string) => void) {}

  /** Throws if the file's folder cannot be watched. */
  add({ path, version }: LoadedFile): void {
    this.#files.add(path);
    this.#watchFolder(dirname(path));
    // It may have changed after it was loaded, but before this process heard of it.
    if (snapshotOf(path).version !== version) this.onChange(path);
  }

  /** Stops watching everything. */
  close(): void {
    for (const watcher of this.#folders.values()) watcher.close();
  }

  #watchFolder(folder: string): void {
    if (this.#folders.has(folder)) return;
    const watcher = watch(folder, (_event, name) => {
      const changed = join(folder, name ?? '');
      const isNeighbour = this.includesNeighbours && SOURCE_FILE.test(changed);
      if (this.#files.has(changed) || isNeighbour) this.onChange(changed);
    });
    // On Windows, deleting the folder is an error.
    watcher.on('error', () => watcher.close());
    this.#folders.set(folder, watcher);
  }
}
