import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { inspect } from 'node:util';
import { markedEncoding } from 'one-track/internal';
import { findNearest } from '../find-nearest.js';

/** Says in one line why a module could not be loaded. */
export function describeLoadError(cause: unknown, file: string, isTypeScript: boolean): string {
  if (isUtf16(file)) return 'it is saved as UTF-16. Save it as UTF-8';
  if (!(cause instanceof Error)) return `it threw ${inspect(cause)}`;
  const summary = `${cause.name}: ${cause.message.split('\n', 1)[0]?.trim()}`;
  if (!isTypeScript) return `${summary} (for the stack, run: node ${file})`;

  // Node may be unable to run the file by itself, so the message names the place.
  const place = /^ +(?:at .*?\(|at )?(?!.*node_modules|.*\bnode:)(\S.*?:\d+:\d+)/m.exec(
    cause.stack ?? '',
  );
  const located = place ? `${summary} (${place[1]})` : summary;
  const isUnresolved = /MODULE_NOT_FOUND/.test(`${(cause as NodeJS.ErrnoException).code}`);
  const tsconfig = isUnresolved && findNearest('tsconfig.json', resolve(file));
  return tsconfig && isUtf16(tsconfig)
    ? `${located}. ${tsconfig} is saved as UTF-16, so its paths are ignored. Save it as UTF-8`
    : located;
}

/** Windows PowerShell writes files this way, and neither Node nor jiti reads them. */
function isUtf16(file: string): boolean {
  try {
    return markedEncoding(readFileSync(file))?.startsWith('utf-16') ?? false;
  } catch {
    // The error that is being described says why the file cannot be read.
    return false;
  }
}
