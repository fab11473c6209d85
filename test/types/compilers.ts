import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGES } from '../packages/manifests.js';
import { OPTIMIZE_LATE, ROOT, run, scratchFolder, writeFiles } from '../support/processes.js';

/** Each supported version of TypeScript, with a function that runs it and gives what it printed. */
export const COMPILERS = Object.entries({ 5: 'typescript5', 7: 'typescript' }).map(
  ([version, name]) => ({
    version,
    async compile(cwd, args) {
      const script = join(ROOT, 'node_modules', name, 'bin/tsc');
      const { code, stdout, stderr } = await run(process.execPath, [script, ...args], {
        cwd,
        env: OPTIMIZE_LATE,
      });
      return stdout + stderr || (code === 0 ? '' : `The compiler exited with ${code}`);
    },
  }),
);

export const STRICT =
  '--strict --skipLibCheck --target es2022 --module nodenext --types node'.split(' ');

/**
 * A project with these files. The packages are copied into it, because through the workspace's
 * links the compiler could name their private files, which it cannot for an installed package.
 */
export function projectWith(files) {
  const folder = scratchFolder();
  const modules = join(folder, 'node_modules');
  mkdirSync(modules);
  for (const { path, manifest } of PACKAGES) {
    for (const name of ['package.json', 'dist'])
      cpSync(join(path, name), join(modules, manifest.name, name), { recursive: true });
  }
  for (const name of ['@standard-schema', '@types', 'zod'])
    symlinkSync(join(ROOT, 'node_modules', name), join(modules, name));
  return writeFiles({ 'package.json': { type: 'module' }, ...files }, folder);
}
