import { createRequire } from 'node:module';
import { InputError } from './exit.js';

/** Later versions of the NATS client need Node 22. */
const VERSIONS: Record<string, string> = { '@nats-io/transport-node': '@~3.3' };

/** Whether an optional package is installed. */
export function isInstalled(name: string): boolean {
  try {
    createRequire(import.meta.url).resolve(`${name}/package.json`);
    return true;
  } catch (error) {
    // Any other error comes from a package that is there, but does not export its manifest.
    return (error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND';
  }
}

/** Throws an error that says what to install, unless all of these packages are there. */
export function requirePackages(feature: string, ...names: string[]): void {
  const missing = names.filter((name) => !isInstalled(name));
  if (missing.length === 0) return;
  // Our own packages are not on the registry, where their names may belong to someone else.
  const advice = missing.map((name) =>
    name.startsWith('one-track')
      ? `Install ${name} from the same source as one-track-cli`
      : `Run: npm install ${name}${VERSIONS[name] ?? ''}`,
  );
  throw new InputError(`${feature} needs ${missing.join(' and ')}. ${advice.join('. ')}`);
}
