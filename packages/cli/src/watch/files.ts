import { type FSWatcher, watch } from 'node:fs';
import { dirname, join } from 'node:path';
import { type LoadedFile, snapshotOf } from './loaded-file.js';

const SOURCE_FILE = /\.([cm]?[jt]sx?|json|ya?ml)$/;

/** Watches files through their folders, because many editors save by replacing the file. */
export class WatchedFiles {
  /** Whether any source file in these folders counts. A missing import is on no list yet. */
  includesNeighbours = false;
  readonly #files = new Set<string>();
  readonly #folders = new Map<string, FSWatcher>();
  readonly #onChange: (file: string) => void;

  constructor(onChange: (file: string) => void) {
    this.#onChange = onChange;
  }

  /** Throws if the file's folder cannot be watched. */
  add({ path, version }: LoadedFile): void {
    this.#files.add(path);
    this.#watchFolder(dirname(path));
    // It may have changed after it was loaded, but before this process heard of it.
    if (snapshotOf(path).version !== version) this.#onChange(path);
  }

  /** Stops watching everything. */
  clear(): void {
    for (const watcher of this.#folders.values()) watcher.close();
    this.#folders.clear();
    this.#files.clear();
  }

  #watchFolder(folder: string): void {
    if (this.#folders.has(folder)) return;
    const watcher = watch(folder, (_event, name) => {
      const changed = join(folder, name ?? '');
      const isNeighbour = this.includesNeighbours && SOURCE_FILE.test(changed);
      if (this.#files.has(changed) || isNeighbour) this.#onChange(changed);
    });
    // On Windows, deleting the folder is an error.
    this.#folders.set(
      folder,
      watcher.on('error', () => watcher.close()),
    );
  }
}
