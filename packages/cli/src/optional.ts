import { createRequire } from 'node:module';
import { InputError } from './exit.js';

/** Later versions of the NATS client need Node 22. */
const VERSIONS: Record<string, string> = { '@nats-io/transport-node': '@~3.3' };

/** Whether an optional package is installed. One that is only part of a bundle is not. */
export function isInstalled(name: string): boolean {
  try {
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
