import { readdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isRecord, type Untyped } from 'one-track/internal';
import { CLASS, ownPlaces } from './notes.js';

/** The classes with `@Controller`, and their instances, that the modules of a folder export. */
export async function controllersIn(dir: string | URL): Promise<object[]> {
  const folder = /^file:/.test(String(dir)) ? fileURLToPath(dir) : resolve(String(dir));
  const found = new Set<object>();
  for (const file of await modulesIn(folder)) {
    const module = await import(pathToFileURL(file).href).catch((cause) => {
      const hint = cause instanceof SyntaxError ? '. Are its decorators compiled?' : '';
      throw new Error(`Cannot load ${file}: ${cause?.message ?? cause}${hint}`, { cause });
    });
    // The exports of a CommonJS module are the fields of its default export.
    const inner = isRecord(module.default) && !isController(module.default) ? module.default : {};
    for (const value of [...Object.values(module), ...Object.values(inner)]) {
      if (isController(value)) found.add(value);
    }
  }
  if (found.size === 0) throw new Error(`No module in ${folder} exports a class with @Controller`);
  // A class that is exported beside an instance of it is not built a second time.
  const built = new Set<unknown>(Array.from(found, (value) => value.constructor));
  return [...found].filter((value) => !built.has(value));
}

function isController(value: Untyped): value is object {
  const type = typeof value === 'function' ? value : value?.constructor;
  const own = typeof type === 'function' ? ownPlaces(type)?.get(CLASS) : undefined;
  return own?.notes.some((note) => 'prefix' in note) ?? false;
}

async function modulesIn(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true });
  const names = new Set(entries.map(({ name }) => name));
  const files: string[] = [];
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const { name } = entry;
    if (/^\.|^(node_modules|__tests__)$|\.(d|test|test-d|spec)\.[cm]?[jt]s$/.test(name)) continue;
    const isCompiled = name.endsWith('ts') && names.has(name.replace(/ts$/, 'js'));
    if (entry.isDirectory()) files.push(...(await modulesIn(join(folder, name))));
    else if (/\.[cm]?[jt]s$/.test(name) && !isCompiled) files.push(join(folder, name));
  }
  return files;
}
