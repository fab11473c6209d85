import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import RouteManager, { RouteError } from 'one-track';
import toNode from 'one-track-node';
import { toOpenAPI } from 'one-track-openapi';
import validate from 'one-track-validate';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { listen } from '../support/http.js';
import { ROOT, run, scratchFolder } from '../support/processes.js';

const Where = z.object({ min: z.coerce.number(), colour: z.enum(['red', 'tan']).optional() });
const Found = z.object({
  min: z.number(),
  colour: z.string().optional(),
  tags: z.string().array(),
});
const Saved = z.object({ id: z.number(), text: z.string(), rating: z.number() });

const router = new RouteManager({
  errors: {
    format: ({ code, message }) => ({ status: code, reason: message }),
    schema: z.object({ status: z.number(), reason: z.string() }),
  },
})
  .GET(
    '/pets',
    validate({ query: { where: Where, tags: z.string().array() }, 200: Found }),
    (_params, _headers, _body, { query }) => ({ ...query.where, tags: query.tags }),
  )
  .POST(
    '/pets/:id/photo',
    validate({
      params: { id: z.coerce.number() },
      body: { photo: z.file().mime('image/png'), rating: z.coerce.number() },
      200: Saved,
    }),
    async ({ id }, _headers, { photo, rating }) => {
      if (id !== 7) throw new RouteError(404, 'No such pet');
      return { id, text: await photo.text(), rating };
    },
  );

// The generator types a file as a string unless it is given this transform.
const GENERATOR = `
import { writeFileSync } from 'node:fs';
import openapiTS, { astToString } from 'openapi-typescript';
import ts from 'typescript';

const file = ts.factory.createTypeReferenceNode('File');
const transform = ({ format }) => (format === 'binary' ? file : undefined);
const ast = await openapiTS(new URL('openapi.json', import.meta.url), { transform });
writeFileSync('api.d.ts', astToString(ast));
`;

const CLIENT = `
import createClient from 'openapi-fetch';
import type { paths } from './api.js';

const api = createClient<paths>({ baseUrl: process.argv[2] });

const query = { where: { min: 2, colour: 'red' as const }, tags: ['a,b'] };
const found = await api.GET('/pets', { params: { query } });
const min: number | undefined = found.data?.min;

const upload = (id: number) =>
  api.POST('/pets/{id}/photo', {
    params: { path: { id } },
    body: { photo: new File(['pixels'], 'a.png', { type: 'image/png' }), rating: 5 },
    bodySerializer({ photo, rating }) {
      const form = new FormData();
      form.append('photo', photo);
      form.append('rating', String(rating));
      return form;
    },
  });
const reason: string | undefined = (await upload(8)).error?.reason;
console.log(JSON.stringify({ min, found: found.data, saved: (await upload(7)).data, reason }));

export function mistakes() {
  // @ts-expect-error
  api.GET('/pets', { params: { query: { where: { min: 'two' }, tags: [] } } });
  // @ts-expect-error
  api.POST('/pets/{id}/photo', { params: { path: { id: 7 } }, body: { photo: 'a', rating: 5 } });
}
`;

test('a client that is generated from an export compiles, and calls the server', async () => {
  const cwd = scratchFolder();
  symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules'));
  const files = {
    'package.json': '{"type":"module"}',
    'openapi.json': JSON.stringify(toOpenAPI(router)),
    'generate.js': GENERATOR,
    'client.ts': CLIENT,
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);

  async function node(...args) {
    const { code, stdout, stderr } = await run(process.execPath, args, { cwd });
    expect(code, stdout + stderr).toBe(0);
    return stdout;
  }
  await node('--import', new URL('typescript5.js', import.meta.url).href, 'generate.js');
  const flags = '--strict --skipLibCheck --target es2022 --module nodenext --types node';
  await node(join(ROOT, 'node_modules/typescript/bin/tsc'), ...flags.split(' '), 'client.ts');

  expect(JSON.parse(await node('client.js', await listen(toNode(router))))).toEqual({
    min: 2,
    found: { min: 2, colour: 'red', tags: ['a,b'] },
    saved: { id: 7, text: 'pixels', rating: 5 },
    reason: 'No such pet',
  });
}, 90_000);
