// The official clients, over every transport.
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { getRequestListener } from '@hono/node-server';
import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { Client as OldClient } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport as OldStdio } from '@modelcontextprotocol/sdk/client/stdio.js';
import { StreamableHTTPClientTransport as OldHttp } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import Koa from 'koa';
import bodyParser from 'koa-bodyparser';
import RouteManager from 'one-track';
import toFetch from 'one-track-fetch';
import RouteMiddleware from 'one-track-koa';
import mcp from 'one-track-mcp';
import toNode from 'one-track-node';
import { describe, expect, onTestFinished, test } from 'vitest';
import { BINARY } from '../cli/support.js';
import { listen } from '../support/http.js';
import { ROOT } from '../support/processes.js';
import tools from './tools.js';

const INFO = { name: 'test', version: '1.0.0' };
const CURRENT = { Http: StreamableHTTPClientTransport, Stdio: StdioClientTransport };
const CLIENTS = {
  'the 2.x client on the 2026 protocol': {
    ...CURRENT,
    create: () => new Client(INFO, { versionNegotiation: { mode: { pin: '2026-07-28' } } }),
  },
  'the 2.x client with its defaults': { ...CURRENT, create: () => new Client(INFO) },
  'the 1.x client': { Http: OldHttp, Stdio: OldStdio, create: () => new OldClient(INFO) },
};

const app = new RouteManager().use('/mcp', mcp(tools, { ...INFO, onError() {} }));
const overHttp =
  (listener) =>
  async ({ Http }, headers) =>
    new Http(new URL('/mcp', await listen(listener)), { requestInit: { headers } });
const TRANSPORTS = {
  Node: overHttp(toNode(app)),
  'Koa with readBody': overHttp(new Koa().use(RouteMiddleware(app, { readBody: true })).callback()),
  'Koa with koa-bodyparser': overHttp(
    new Koa().use(bodyParser()).use(RouteMiddleware(app)).callback(),
  ),
  Fetch: overHttp(getRequestListener(toFetch(app), { overrideGlobalObjects: false })),
  stdio: ({ Stdio }, headers) =>
    new Stdio({
      command: process.execPath,
      args: [
        ...[BINARY, join(ROOT, 'test/mcp/tools.js'), '--mcp'],
        ...Object.entries(headers).flatMap(([name, value]) => ['-H', `${name}: ${value}`]),
      ],
      stderr: 'ignore',
    }),
};

const text = (value) => [{ type: 'text', text: value }];

describe.each(Object.keys(TRANSPORTS))('over %s', (transportName) => {
  describe.each(Object.entries(CLIENTS))('%s', (_name, kind) => {
    async function connect(headers = {}) {
      const client = kind.create();
      const errors = [];
      client.onerror = (error) => errors.push(error);
      await client.connect(await TRANSPORTS[transportName](kind, headers));
      onTestFinished(() => client.close());
      // The 1.x client takes a result schema before the options.
      const call = (name, input = {}, options = {}) =>
        client.callTool(
          { name, arguments: input },
          ...(client instanceof OldClient ? [undefined] : []),
          options,
        );
      return { client, call, errors };
    }

    test('lists the tools and gets each kind of result', async () => {
      const { client, call, errors } = await connect({ authorization: 'Bearer demo' });
      const { tools: listed } = await client.listTools();
      expect(listed[0]).toMatchObject({
        name: 'placeOrder',
        description: 'Place an order\n\nIt is shipped the next day.',
        inputSchema: {
          type: 'object',
          properties: { product: { enum: ['tea', 'cake'] } },
          required: ['product'],
        },
      });
      expect(listed.map(({ name }) => name)).not.toContain('admin');

      expect(await call('placeOrder', { product: 'tea' })).toMatchObject({
        content: text('{"product":"tea","quantity":1}'),
        structuredContent: { product: 'tea', quantity: 1 },
      });
      const results = {
        array: text('[1,2]'),
        text: text('Zoë'),
        empty: text('Done: status 204'),
        purge: text('Done: status 204'),
        response: text('{"a":1}'),
        image: [{ type: 'image', mimeType: 'image/png', data: 'iVBORwA=' }],
        pdf: [{ type: 'resource', resource: { mimeType: 'application/pdf', blob: 'iVBORwA=' } }],
        ...(transportName === 'stdio' && { logs: text('logged') }),
      };
      for (const [name, content] of Object.entries(results)) {
        const result = await call(name);
        expect([name, result.content, result.isError]).toMatchObject([name, content, undefined]);
      }
      expect((await call('upload', { note: 'data:text/plain;base64,aGk=' })).content).toEqual(
        text('text/plain: hi'),
      );
      expect((await call('text', null)).content).toEqual(text('Zoë'));
      await call('signals');
      expect((await call('signals')).structuredContent).toEqual({ aborted: false });
      expect(errors).toEqual([]);
    });

    test('gets errors as results, reaches no other route, and can cancel', async () => {
      const { call } = await connect();
      for (const [name, input, message] of [
        ['purge', {}, '{"code":401,"message":"Sign in first"}'],
        ['purge', { authorization: 'Bearer demo' }, 'Unknown field'],
        ['placeOrder', { product: 'soup' }, '"path":"/product"'],
        ['upload', { note: './notes.txt' }, 'as base64'],
        ['user', { id: 'admin' }, 'which is another route'],
        ['file', { path: 'private/key' }, 'which is another route'],
        ['file', { path: '../users/admin' }, 'does not fit the path'],
        ['teapot', {}, 'No coffee Failed: status 418'],
        ['huge', {}, 'larger than 3 MiB'],
        ['fails', {}, '{"code":500,"message":"Internal Server Error"}'],
      ]) {
        const { isError, content } = await call(name, input);
        expect([isError, content.map((block) => block.text).join(' ')]).toEqual([
          true,
          expect.stringContaining(message),
        ]);
      }
      await expect(call('admin')).rejects.toThrow('Unknown tool: admin');
      expect((await call('user', { id: '../admin?a#b' })).structuredContent).toEqual({
        id: '../admin?a#b',
      });

      const counting = new AbortController();
      const progress = await new Promise((onprogress) =>
        call('count', {}, { onprogress, signal: counting.signal }).catch(onprogress),
      );
      counting.abort();
      expect(progress).toEqual({ progress: 1, total: 2, message: 'One' });

      for (const name of ['wait', 'stream']) {
        const id = randomUUID();
        const state = () =>
          expect.poll(async () => (await call('state', { id })).content[0].text, {
            timeout: 10_000,
          });
        const controller = new AbortController();
        const pending = call(name, { id }, { signal: controller.signal }).catch(() => 'cancelled');
        await state().toBe('running');
        controller.abort();
        await state().toBe('aborted');
        expect(await pending).toBe('cancelled');
      }
    });
  });
});
