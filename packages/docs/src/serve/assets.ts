import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { RouteError } from 'one-track';
import { cached, type Json } from 'one-track-openapi/internal';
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
 * Gives a lookup of these files by their base names, each read on first use, and of the bodies in
 * `made`. A request only ever picks from the list, so no spelling of a name reaches another file.
 */
export function assetsOf(files: string[], made: Json = {}): (name: string) => Resource {
  const loaded = new Map(Object.entries(made).map(([name, body]) => [name, resource(name, body)]));
  return (name) =>
    cached(loaded, name, () => {
      const file = files.find((each) => basename(each) === name);
      if (!file) throw new RouteError(404);
      return resource(name, readFileSync(file));
    });
}
