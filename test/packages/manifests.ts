import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/processes.js';

/** The package.json in a folder of the repository. */
export const manifestOf = (folder) =>
  JSON.parse(readFileSync(join(ROOT, folder, 'package.json'), 'utf8'));

/** Every package: its folder's name, that folder's full path, and its manifest. */
export const PACKAGES = readdirSync(join(ROOT, 'packages')).map((folder) => ({
  folder,
  path: join(ROOT, 'packages', folder),
  manifest: manifestOf(`packages/${folder}`),
}));
