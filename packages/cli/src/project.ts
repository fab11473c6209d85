// What is around the program: the files and the optional packages of the user's project.
import { InputError } from './exit.js';

// An import would load every lazy part of these modules, and slow each command.
const { existsSync } = process.getBuiltinModule('node:fs');
const { dirname, join } = process.getBuiltinModule('node:path');

/** Later versions of the NATS client need Node 22. */
const VERSIONS: Record<string, string> = { '@nats-io/transport-node': '@~3.3' };

/** Whether an optional package is installed. One that is only part of a bundle is not. */
export function isInstalled(name: string): boolean {
  try {
    const { createRequire } = process.getBuiltinModule('node:module');
    createRequire(import.meta.url).resolve(`${name}/package.json`);
    return true;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ERR_PACKAGE_PATH_NOT_EXPORTED';
  }
}

/** For the `catch` of an import: it says what to install, if one of these packages is missing. */
export function explainMissing(feature: string, ...names: string[]): (error: unknown) => never {
  return (error) => {
    const missing = names.filter((name) => !isInstalled(name));
    if (missing.length === 0 || !/MODULE_NOT_FOUND/.test(Object(error).code)) throw error;
    // Our own packages are not on the registry, where their names may belong to someone else.
    const advice = missing.map((name) =>
      name.startsWith('one-track')
        ? `Install ${name} from the same source as one-track-cli`
        : `Run: npm install ${name}${VERSIONS[name] ?? ''}`,
    );
    throw new InputError(`${feature} needs ${missing.join(' and ')}. ${advice.join('. ')}`);
  };
}

/** The nearest file or folder with this name in the folder of `path`, or in a folder above it. */
export function findNearest(name: string, path: string): string | undefined {
  const folder = dirname(path);
  if (folder === path) return undefined;
  const file = join(folder, name);
  return existsSync(file) ? file : findNearest(name, folder);
}
