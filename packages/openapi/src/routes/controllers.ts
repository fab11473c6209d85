import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Json } from 'one-track-validate/internal';
import { toPath } from '../document/load.js';
import { isFile } from '../document/read.js';
import type { Operation } from '../upgrade/contract.js';

const FIELDS = ['x-oai-middleware', 'x-oai-controller', 'x-controller'];
const EXTENSIONS = ['', '.js', '.mjs', '.cjs', '.ts', '/index.js'];

/** The functions that the document binds to an operation, in order. Throws if one is missing. */
export async function controllersOf(
  { written, pathItem, label }: Operation,
  folder: string | URL | undefined,
): Promise<unknown[]> {
  const controllers: unknown[] = [];
  for (const field of FIELDS) {
    if (typeof pathItem[field] === 'object') {
      throw new Error(`${label}: ${field} stands on the path. Put it on each operation`);
    }
    // Other tools use these names too, with a string as the value.
    if (folder === undefined && typeof written[field] === 'string') continue;
    for (const binding of [written[field] ?? []].flat()) {
      if (typeof binding?.file !== 'string' || typeof binding.handler !== 'string') {
        throw new Error(`${label}: ${field} must be { file, handler }, or an array of them`);
      }
      if (folder === undefined)
        throw new Error(`${label} has ${field}, so give the option controllerDir`);
      controllers.push(await load(join(toPath(folder), binding.file), binding.handler, label));
    }
  }
  return controllers;
}

async function load(path: string, name: string, label: string): Promise<unknown> {
  const file = EXTENSIONS.map((extension) => path + extension).find(isFile);
  if (!file) throw new Error(`${label}: There is no controller file ${path}`);
  const namespace: Json = await import(pathToFileURL(file).href).catch((cause) => {
    throw new Error(`${label}: ${file} failed to load: ${cause?.message}`, { cause });
  });
  // The exports of CommonJS are the default export, and those of compiled ESM are one level deeper.
  const owners = [namespace.default, namespace, namespace.default?.default];
  const owner = owners.find((candidate) => typeof candidate?.[name] === 'function');
  if (!owner || name in Object.prototype)
    throw new Error(`${label}: ${file} exports no function "${name}"`);
  const controller = typeof namespace[name] === 'function' ? namespace[name] : owner[name];
  // A step made by Send, Tap or Around carries its parts as properties, which binding would drop.
  return Reflect.ownKeys({ ...controller }).length ? controller : controller.bind(owner);
}
