import { join } from 'node:path';
import { createJiti, type Jiti, type JitiOptions } from 'jiti';
import { InputError } from '../exit.js';
import { findNearest } from '../project.js';
import { isWatched, reportFile } from '../watch/child.js';

/**
 * Imports TypeScript that Node cannot run by itself. jiti compiles only the application's own
 * files, and shares the packages that they import with this process.
 */
export async function importTypeScript(path: string): Promise<Record<string, unknown>> {
  // jiti's cache ignores `interopDefault`, so sharing it with other users of jiti would break both.
  const packages = findNearest('node_modules', path);
  const fsCache = packages ? join(packages, '.cache/one-track') : false;
  const options = { tsconfigPaths: true, interopDefault: false, fsCache };
  const compiler = createCompiler(path, options);
  function transform(file: Parameters<Jiti['transform']>[0]): { code: string } {
    if (file.filename) reportFile(file.filename);
    return { code: compiler.transform(file) };
  }
  // A file from the cache would not pass through `transform`.
  const jiti = isWatched ? createJiti(path, { ...options, fsCache: false, transform }) : compiler;
  const exports = await jiti.import<Record<string, unknown>>(path);
  // With `module.exports = router` or `export = router`, the exports are the router itself.
  return 'default' in exports || '__esModule' in exports ? exports : { default: exports };
}

/** jiti reads the nearest tsconfig.json here, and its errors do not name that file. */
function createCompiler(path: string, options: JitiOptions): Jiti {
  try {
    return createJiti(path, options);
  } catch (cause) {
    const tsconfig = findNearest('tsconfig.json', path);
    if (!tsconfig) throw cause;
    throw new InputError(`Cannot read ${tsconfig}: ${(cause as Error).message}`, { cause });
  }
}
