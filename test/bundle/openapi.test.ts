import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { ROOT, run, writeFiles } from '../support/processes.js';

const PROGRAM = `
  import { respond } from 'one-track';
  import { fromOpenAPI } from 'one-track-openapi';

  fromOpenAPI({ apiDoc: 'api.yaml' }).then(async (router) => {
    const { body } = await respond(router, { method: 'GET', path: '/a?n=x' });
    console.log(body.details[0].message, 'require' in globalThis);
  });
`;
const DOCUMENT = `
openapi: 3.1.0
paths:
  /a:
    get:
      parameters: [{ name: n, in: query, schema: { type: integer } }]
`;

test.each([
  ['esm', 'app.mjs'],
  ['cjs', 'app.cjs'],
])(
  'a bundle in the format %s reads YAML and validates, away from node_modules',
  async (format, file) => {
    const cwd = writeFiles({ 'api.yaml': DOCUMENT });
    const stdin = { contents: PROGRAM, resolveDir: ROOT };
    await build({ stdin, bundle: true, platform: 'node', format, outfile: join(cwd, file) });
    expect(await run(process.execPath, [file], { cwd })).toMatchObject({
      stdout: 'must be integer false\n',
      stderr: '',
    });
  },
);
