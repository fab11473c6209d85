import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { RouteError } from 'one-track';
import { type Resource, resource } from './resource.js';

/** The path of a file in this package's assets folder. */
export function ownFile(name: string): string {
  return fileURLToPath(new URL(`../../assets/${name}`, import.meta.url));
}

/** The path of a file that a dependency exports. */
export function dependencyFile(specifier: string): string {
  return createRequire(import.meta.url).resolve(specifier);
}

/**
 * Gives a lookup of these files by their base names, each read on first use. A request only ever
 * picks from the list, so no spelling of a name reaches another file.
 */
export function assetsOf(files: readonly string[]): (name: string) => Resource {
  const paths = new Map(files.map((file) => [basename(file), file]));
  const loaded = new Map<string, Resource>();
  return (name) => {
    const file = paths.get(name);
    if (!file) throw new RouteError(404);
    const asset = loaded.get(name) ?? resource(name, readFileSync(file));
    loaded.set(name, asset);
    return asset;
  };
}
