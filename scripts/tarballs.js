// npm run tarballs [-- FOLDER]: packs each package, as it would be published, into tarballs/.
import { execSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';

const folder = resolve(process.argv[2] ?? 'tarballs');
mkdirSync(folder, { recursive: true });
execSync('npm pack --workspace packages --silent', {
  stdio: 'inherit',
  env: { ...process.env, npm_config_pack_destination: folder },
});
