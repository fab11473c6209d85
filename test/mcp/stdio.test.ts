import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { expect, onTestFinished, test } from 'vitest';
import { folderWith } from '../cli/support.js';
import { run } from '../support/processes.js';
import { INFO } from './support.js';

/** Runs a program whose stdin has one call of the tool `a` and then ends. */
async function callOnce(program, params = {}) {
  const cwd = folderWith({
    'server.mjs': `import { once } from 'node:events';
      import { setTimeout as sleep } from 'node:timers/promises';
      import RouteManager from 'one-track';
      import { serveStdio } from 'one-track-mcp';
      const serve = (step) =>
        serveStdio(new RouteManager().GET('a', '/{:id}', step, { tool: true }), { name: 'a', version: '1' });
      ${program}`,
  });
  const call = { jsonrpc: '2.0', id: 1, method: 'tools/call', params: { name: 'a', ...params } };
  return run(process.execPath, ['server.mjs'], { cwd, input: `${JSON.stringify(call)}\n` });
}

test('a call that has begun gets its whole result after the end of stdin', async () => {
  const { code, stdout, stderr } = await callOnce(
    `await serve(async (params, headers, body, { signal }) => {
      await sleep(100, undefined, { signal });
      return 'x'.repeat(2 ** 20);
    }).closed;
    process.exit();`,
    { arguments: null },
  );
  expect([code, stderr, JSON.parse(stdout).result.content[0].text.length]).toEqual([
    0,
    '',
    2 ** 20,
  ]);
});

test('stop aborts and names a call that outlasts its timeout', async () => {
  const { code, stdout, stderr } = await callOnce(
    `const server = serve(async (params, headers, body, { signal }) => {
      server.stop({ timeout: 10 });
      await once(signal, 'abort');
      console.log('aborted');
    });`,
  );
  expect([code, stdout]).toEqual([0, '']);
  expect(stderr).toBe('one-track-mcp: Stopped before these calls had ended: a\naborted\n');
});

test('an argument in a logged error cannot control the terminal', async () => {
  const { stderr } = await callOnce(`serve(({ id }) => { throw new Error('No ' + id); });`, {
    arguments: { id: '\u001b[31mred\u0007' },
  });
  expect(stderr).toContain('No \\u001b[31mred\\u0007');
});

test('the official client lists the tools of a document as large as Kubernetes’', async () => {
  const field = { type: 'string', description: 'What this field is for. '.repeat(18) };
  const properties = Object.fromEntries(Array.from({ length: 40 }, (_, n) => [`field${n}`, field]));
  const content = { 'application/json': { schema: { $ref: '#/components/schemas/Pod' } } };
  const names = Array.from({ length: 845 }, (_, n) => `create${n}`);
  const post = { requestBody: { content }, responses: { 204: { description: 'Created' } } };
  const cwd = folderWith({
    'api.json': JSON.stringify({
      openapi: '3.0.3',
      info: { title: 'Cluster', version: '1' },
      paths: Object.fromEntries(
        names.map((id) => [`/${id}`, { post: { ...post, operationId: id } }]),
      ),
      components: { schemas: { Pod: { type: 'object', properties } } },
    }),
    'server.mjs': `import { serveStdio } from 'one-track-mcp';
      import { fromOpenAPI } from 'one-track-openapi';
      const handlers = Object.fromEntries(${JSON.stringify(names)}.map((name) => [name, () => {}]));
      const router = await fromOpenAPI({ apiDoc: 'api.json', handlers });
      serveStdio(router, { name: 'a', version: '1', include: () => true });`,
  });
  const client = new Client(INFO);
  await client.connect(
    new StdioClientTransport({ command: process.execPath, args: ['server.mjs'], cwd }),
  );
  onTestFinished(() => client.close());
  const { tools } = await client.listTools();
  expect(tools.map(({ name }) => name)).toEqual(names);
  expect(JSON.stringify(tools).length).toBeGreaterThan(14_900_000);
  await expect(client.listTools({ cursor: 'other' })).rejects.toThrow('Unknown cursor');
});
