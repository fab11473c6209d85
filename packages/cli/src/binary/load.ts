import { RouteManager } from 'one-track';
import { InputError } from '../exit.js';
import { isApp, type Runnable } from '../running-app.js';

// An import would load every lazy part of these modules, and slow each start.
const { existsSync, statSync } = process.getBuiltinModule('node:fs');
const { resolve } = process.getBuiltinModule('node:path');
const { pathToFileURL } = process.getBuiltinModule('node:url');

type Exports = Record<string, unknown>;

const TYPESCRIPT_FILE = /\.[cm]?tsx?$/;

/** Loads the router or app that a module exports by default. Rejects with an error of one line. */
export async function loadModule(file: string): Promise<Runnable> {
  if (!existsSync(file)) throw new InputError(`Cannot load ${file}: there is no such file`);
  if (statSync(file).isDirectory()) throw new InputError(`Cannot load ${file}: it is a folder`);
  let exports: Exports;
  let exported: unknown;
  try {
    exports = await importModule(resolve(file));
    exported = await exports.default;
    // A compiler that writes CommonJS puts `export default` one level down.
    if (!(await isRunnable(exported))) exported = await (exported as Exports | undefined)?.default;
  } catch (cause) {
    if (cause instanceof InputError) throw cause;
    const { describeLoadError } = await import('./load-error.js');
    const reason = describeLoadError(cause, file, TYPESCRIPT_FILE.test(file));
    throw new InputError(`Cannot load ${file}: ${reason}`, { cause });
  }
  if (await isRunnable(exported)) return exported as Runnable;
  const name = Object.keys(exports).find((key) => isOwn(exports[key])) ?? 'router';
  throw new InputError(
    `${file} exports no router by default. Add "export default ${name}" or "module.exports = ${name}"`,
  );
}

function isOwn(value: unknown): boolean {
  return value instanceof RouteManager || isApp(value);
}

/** The check for a router of another installed copy is imported late, for a quick start. */
async function isRunnable(value: unknown): Promise<boolean> {
  return isOwn(value) || (await import('one-track/internal')).isRouter(value);
}

/** Node goes first, so that its own type stripping, or a loader such as tsx, stays in charge. */
async function importModule(path: string): Promise<Exports> {
  try {
    return await import(pathToFileURL(path).href);
  } catch (error) {
    if (!needsCompiler(error, path)) throw error;
    return (await import('./typescript.js')).importTypeScript(path);
  }
}

/** Whether Node gave up on TypeScript before it ran any code, which must not run twice. */
function needsCompiler(error: unknown, path: string): boolean {
  const { code, name, message = '', stack = '' } = (error ?? {}) as NodeJS.ErrnoException;
  if (code === 'ERR_UNKNOWN_FILE_EXTENSION') return /"\.[cm]?tsx?"/.test(message);
  if (code === 'ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX') return true;
  const isLinking =
    name === 'SyntaxError' || /MODULE_NOT_FOUND|DIR_IMPORT|IMPORT_ATTR/.test(`${code}`);
  // A frame named `resolve` is that of a module hook, such as the one of --watch.
  const hasRun = /^ +at (?!async |resolve |.*\bnode:).*:\d+:\d+/m.test(stack);
  return TYPESCRIPT_FILE.test(path) && isLinking && !hasRun;
}
