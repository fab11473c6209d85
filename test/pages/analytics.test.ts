import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run, writeFiles } from '../support/processes.js';

const require = createRequire(import.meta.url);

/** Asks Scarf's install script whether it would report from a project that depends on this package. */
async function decide(manifest) {
  const installed = (name) => readFileSync(require.resolve(`${name}/package.json`));
  const app = { name: 'app', version: '1.0.0', dependencies: { [manifest.name]: '*' } };
  const cwd = writeFiles({
    'package.json': JSON.stringify(app),
    [join('node_modules', manifest.name, 'package.json')]: JSON.stringify(manifest),
    'node_modules/swagger-ui-dist/package.json': installed('swagger-ui-dist'),
    'node_modules/@scarf/scarf/package.json': installed('@scarf/scarf'),
  });
  const { stdout } = await run('npm', ['ls', '@scarf/scarf', '--json', '--long'], { cwd });
  // This part of the script only decides. It sends nothing.
  return new Promise((resolve, reject) =>
    require('@scarf/scarf').processDependencyTreeOutput(resolve, reject)(null, stdout),
  );
}

test.each(['package.json', 'packages/docs/package.json'])(
  '%s keeps swagger-ui-dist from reporting an installation',
  async (file) => {
    const manifest = require(`../../${file}`);
    await expect(decide(manifest)).rejects.toThrow('Scarf has been disabled');
    await expect(decide({ ...manifest, scarfSettings: undefined })).resolves.toBeDefined();
  },
);
