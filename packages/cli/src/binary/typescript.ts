import { createJiti } from 'jiti';

/**
 * Imports TypeScript that Node cannot run by itself. jiti compiles only the application's own
 * files, and shares the packages that they import with this process.
 */
export async function importTypeScript(
  path: string,
  onFile?: (file: string) => void,
): Promise<Record<string, unknown>> {
  const options = { tsconfigPaths: true, interopDefault: false };
  const compiler = createJiti(path, options);
  const reporting = onFile && {
    ...options,
    // A file from the cache would not pass through `transform`.
    fsCache: false,
    transform(file: Parameters<typeof compiler.transform>[0]) {
      if (file.filename) onFile(file.filename);
      return { code: compiler.transform(file) };
    },
  };
  const jiti = reporting ? createJiti(path, reporting) : compiler;
  const exports = await jiti.import<Record<string, unknown>>(path);
  // With `module.exports = router` or `export = router`, the exports are the router itself.
  return 'default' in exports || '__esModule' in exports ? exports : { default: exports };
}
