// An operation's handler comes from the option `handlers`, or from a file that the document names.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { AnyStep } from 'one-track';
import { isObject, type Json } from 'one-track-validate/internal';
import { toPath } from '../document/load.js';
import { isFile } from '../document/read.js';
import { cached } from '../lazy.js';
import type { Operation } from '../upgrade/contract.js';

const CONTROLLER_FIELDS = ['x-oai-middleware', 'x-oai-controller', 'x-controller'];
const EXTENSIONS = ['', '.js', '.mjs', '.cjs', '.ts', '/index.js'];

/** The steps that the option `handlers` gives to operations. Throws on a key that names none. */
export function bindHandlers(all: Operation[], handlers: Json = {}): Map<Operation, AnyStep[]> {
  const byKey = new Map<string, Operation[]>();
  for (const operation of all) {
    const keys = [operation.label].concat(operation.written.operationId ?? []);
    for (const key of keys) cached(byKey, String(key), () => []).push(operation);
  }
  const bound = new Map<Operation, AnyStep[]>();
  for (const [key, handler] of Object.entries(handlers)) {
    const [operation, twin] =
      byKey.get(key) ?? byKey.get(key.replace(/^\w+ /, (method) => method.toUpperCase())) ?? [];
    if (!operation) throw unknownKey(key, [...byKey.keys()]);
    if (twin) {
      const both = `${operation.label} and ${twin.label}`;
      throw new TypeError(`The operationId "${key}" stands for both ${both}`);
    }
    if (bound.has(operation)) throw new TypeError(`${operation.label} has two handlers`);
    bound.set(operation, stepsOf(handler, key));
  }
  return bound;
}

/** The router checks each step, and so rejects two bare functions in an array. */
function stepsOf(handler: unknown, key: string): AnyStep[] {
  if (typeof handler === 'function' || Array.isArray(handler)) return [handler as AnyStep];
  const { steps, ...others } = isObject(handler) ? handler : { steps: undefined };
  if (Array.isArray(steps) && steps.length && Object.keys(others).length === 0) return steps;
  throw new TypeError(`The handler "${key}" must be a step, or { steps } with at least one`);
}

function unknownKey(key: string, known: string[]): TypeError {
  const loosely = (text: string): string => text.replace(/\{[^}]*\}|:\w+|[\W_]/g, '').toLowerCase();
  const near = known.find((other) => loosely(other) === loosely(key));
  const advice = near
    ? `Did you mean "${near}"?`
    : 'A key is an operationId, or a method and a path without the base path, as in "GET /pets/{id}"';
  return new TypeError(`The handler "${key}" names no operation. ${advice}`);
}

/** Whether an operation or its path has a field that may bind a controller. */
export function namesController({ written, pathItem }: Operation): boolean {
  return CONTROLLER_FIELDS.some((field) => field in written || pathItem[field] !== undefined);
}

/** The functions that the document binds to an operation, in order. Throws if one is missing. */
export async function controllersOf(
  { written, pathItem, label }: Operation,
  folder: string | URL | undefined,
): Promise<unknown[]> {
  const controllers: unknown[] = [];
  for (const field of CONTROLLER_FIELDS) {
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
