import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { inspect } from 'node:util';
import { markedEncoding } from 'one-track/internal';
import { attempt } from '../exit.js';
import { findNearest } from '../project.js';

/** Says in one line why a module could not be loaded. */
export function describeLoadError(cause: unknown, file: string, isTypeScript: boolean): string {
  if (isUtf16(file)) return 'it is saved as UTF-16. Save it as UTF-8';
  // Node may be unable to run a TypeScript file by itself, so then the message names the place.
  if (!isTypeScript && cause instanceof Error)
    return `${summarize(cause)} (for the stack, run: node ${file})`;
  const located = describeThrown(cause);
  const isUnresolved = /MODULE_NOT_FOUND/.test(`${Object(cause).code}`);
  const tsconfig = isUnresolved && findNearest('tsconfig.json', resolve(file));
  return tsconfig && isUtf16(tsconfig)
    ? `${located}. ${tsconfig} is saved as UTF-16, so its paths are ignored. Save it as UTF-8`
    : located;
}

/** Says in one line what was thrown, and where in the application's own files. */
export function describeThrown(cause: unknown): string {
  if (!(cause instanceof Error)) return `it threw ${inspect(cause)}`;
  const place = /^ +(?:at .*?\(|at (?:async )?)?(?!.*node_modules|.*\bnode:)(\S.*?:\d+:\d+)/m.exec(
    cause.stack ?? '',
  );
  return place ? `${summarize(cause)} (${place[1]})` : summarize(cause);
}

function summarize(error: Error): string {
  // A failed connection to `localhost` has no message, but an error for each of its addresses.
  const message = error.message || String(Object(error).errors?.[0]?.message ?? '');
  return `${error.name}: ${message.split('\n', 1)[0]?.trim()}`;
}

/** Windows PowerShell writes files this way, and neither Node nor jiti reads them. */
function isUtf16(file: string): boolean {
  // If the file cannot be read, the error that is being described says why.
  return attempt(() => markedEncoding(readFileSync(file)))?.startsWith('utf-16') ?? false;
}
