import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import type { AnyRouteManager } from 'one-track';
import { isRouter } from 'one-track/internal';
import { InputError } from '../exit.js';

const TYPESCRIPT_ADVICE = 'Compile it, or install tsx and set NODE_OPTIONS="--import tsx"';

/** The router that a module exports by default. Throws an error of one line if there is none. */
export async function loadRouter(file: string): Promise<AnyRouteManager> {
  if (!existsSync(file)) throw new InputError(`Cannot load ${file}: there is no such file`);
  if (statSync(file).isDirectory()) throw new InputError(`Cannot load ${file}: it is a folder`);
  let exports: Record<string, unknown>;
  let exported: unknown;
  try {
    exports = await import(pathToFileURL(resolve(file)).href);
    exported = await exports.default;
    // A compiler that writes CommonJS puts `export default` one level down.
    if (!isRouter(exported)) exported = await (exported as typeof exports | undefined)?.default;
  } catch (cause) {
    throw new InputError(`Cannot load ${file}: ${explain(cause, file)}`, { cause });
  }
  if (isRouter(exported)) return exported;
  const name = Object.keys(exports).find((key) => isRouter(exports[key])) ?? 'router';
  throw new InputError(
    `${file} exports no router by default. Add "export default ${name}" or "module.exports = ${name}"`,
  );
}

function explain(cause: unknown, file: string): string {
  if (!(cause instanceof Error)) return `it threw ${inspect(cause)}`;
  const { code, name, message } = cause as NodeJS.ErrnoException;
  if (code === 'ERR_UNKNOWN_FILE_EXTENSION' && /"\.[cm]?tsx?"/.test(message)) {
    return `Node ${process.version} cannot run TypeScript. ${TYPESCRIPT_ADVICE}`;
  }
  const summary = `${name}: ${message.split('\n', 1)[0]}`;
  // Node only strips types. To it an enum or a decorator is a syntax error.
  return name === 'SyntaxError' && /\.[cm]?ts$/.test(file)
    ? `${summary}. Is it syntax that Node cannot strip? ${TYPESCRIPT_ADVICE}`
    : `${summary} (for the stack, run: node ${file})`;
}
