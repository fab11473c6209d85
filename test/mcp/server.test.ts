import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import Koa from 'koa';
import RouteManager from 'one-track';
import toFetch from 'one-track-fetch';
import RouteMiddleware from 'one-track-koa';
import mcp from 'one-track-mcp';
import toNode from 'one-track-node';
import { toOpenAPI } from 'one-track-openapi';
import { describe, expect, onTestFinished, test } from 'vitest';
import { folderWith } from '../cli/support.js';
import { listen, send } from '../support/http.js';

const INFO = { name: 'test', version: '1.0.0' };
const HEADERS = {
  'content-type': 'application/json',
  accept: 'application/json, text/event-stream',
};
const step = () => 'ok';
const message = (method, params?, id = 1) => ({ jsonrpc: '2.0', id, method, params });

/** Sends one JSON-RPC message of the 2025 protocol to a router, without a socket. */
function post(app, body, { headers = {}, url = 'http://localhost:3000/' } = {}) {
  const init = { method: 'POST', headers: { ...HEADERS, ...headers }, body: JSON.stringify(body) };
  return toFetch(app)(new Request(url, init));
}

async function resultOf(pending) {
  return JSON.parse(/^data: (.*)/m.exec(await (await pending).text())[1]).result;
}

const listed = async (router, options?) =>
  (await resultOf(post(mcp(router, { ...INFO, ...options }), message('tools/list')))).tools;
const namesOf = async (router, options?) => (await listed(router, options)).map(({ name }) => name);

describe('tools', () => {
  test('are the routes that opt in', async () => {
    const router = new RouteManager()
      .GET('yes', '/a', step, { tool: true })
      .GET('renamed', '/b', step, { tool: { name: 'other', description: 'Another' } })
      .GET('never', '/c', step, { tool: false })
      .GET('plain', '/d', step)
      .GET('string', '/e', step, { tool: 'hammer' })
      .GET('object', '/f', step, { tool: { name: 'hammer', weight: 2 } });
    expect(await listed(router)).toMatchObject([
      { name: 'yes', description: 'GET /a' },
      { name: 'other', description: 'Another' },
    ]);
    const include = ({ name }) => name === 'plain' || name === 'never';
    expect(await namesOf(router, { include })).toEqual(['yes', 'other', 'plain']);
  });

  test('get valid names from any route', async () => {
    const long = 'a'.repeat(70);
    const router = new RouteManager()
      .GET('users.list', '/a', step)
      .GET('/b', step, { operationId: 'repos/get' })
      .DELETE('/users/:id', step)
      .GET('订单', '/orders', step)
      .GET(`${long}1`, '/c', step)
      .GET(`${long}2`, '/d', step);
    const shortened = expect.stringMatching(/^a{55}_[\da-f]{8}$/);
    expect(await namesOf(router, { include: () => true })).toEqual([
      ...['users_list', 'repos_get', 'delete_users_id', 'get_orders'],
      ...[shortened, shortened],
    ]);
  });

  test.each([
    ['GET', true, false, true],
    ['PUT', false, true, true],
    ['DELETE', false, true, true],
    ['POST', false, true, false],
    ['ALL', false, true, false],
  ])('have the hints of %s', async (method, readOnlyHint, destructiveHint, idempotentHint) => {
    const [{ annotations }] = await listed(new RouteManager()[method]('/', step, { tool: true }));
    expect(annotations).toEqual({ readOnlyHint, destructiveHint, idempotentHint });
  });

  const twins = new RouteManager().GET('a.b', '/a', step).GET('a_b', '/b', step);
  test.each([
    [twins, { include: () => true }, 'GET /a and GET /b would both be the tool "a_b"'],
    [new RouteManager().GET('/', step, { tool: { name: 'a b' } }), {}, 'must be 1 to 64 letters'],
    [twins, { include: async () => false }, 'include cannot be async'],
    [twins, { name: undefined }, 'the option name must be a string'],
    [twins, { origins: ['https://example.com/'] }, 'origins without a path'],
    [twins, { origin: [] }, 'no option "origin"'],
    [{}, {}, 'mcp takes a RouteManager'],
  ])('throw at start-up: case %#', (router, options, error) => {
    expect(() => mcp(router, { ...INFO, ...options })).toThrow(error);
  });
});

describe('the HTTP endpoint', () => {
  const echo = new RouteManager().GET(
    'echo',
    '/',
    (_params, headers, _body, { state }) => ({ headers, state }),
    { tool: true },
  );
  const CALL = message('tools/call', { name: 'echo' });

  test.each([
    ['http://localhost:3000/', 'http://localhost:3000', 200],
    ['http://localhost:3000/', 'https://app.example.com', 200],
    ['https://api.example.com/', 'https://api.example.com', 200],
    ['http://localhost:3000/', 'http://localhost:4000', 403],
    ['http://localhost:3000/', 'https://other.example.com', 403],
    ['http://localhost:3000/', 'null', 403],
    ['http://rebound.example.com:3000/', 'http://rebound.example.com:3000', 403],
  ])('at %s responds to the origin %s with %i', async (url, origin, status) => {
    const app = mcp(echo, { ...INFO, origins: ['https://app.example.com'] });
    expect((await post(app, CALL, { url, headers: { origin } })).status).toBe(status);
  });

  test('passes the caller’s headers and state to the route, but not those of the message', async () => {
    const app = new RouteManager()
      .use((_params, _headers, _body, { state }) => {
        state.user = 'ann';
      })
      .use(mcp(echo, INFO));
    const headers = { cookie: 'a=1', 'x-key': 'k', 'mcp-session-id': 's' };
    expect((await resultOf(post(app, CALL, { headers }))).structuredContent).toEqual({
      headers: { cookie: 'a=1', 'x-key': 'k' },
      state: { user: 'ann' },
    });
  });

  test('reports the real error behind a 5xx, and uses the router’s error shape', async () => {
    const reported = [];
    const errors = { format: ({ message: error }) => ({ error }) };
    const router = new RouteManager({ errors }).GET('echo', '/', () => JSON.parse('{'), {
      tool: true,
    });
    const app = mcp(router, {
      ...INFO,
      onError: (error, ctx) => reported.push([error.name, ctx.path]),
    });
    expect(await resultOf(post(app, CALL))).toMatchObject({
      isError: true,
      content: [{ text: '{"error":"Internal Server Error"}' }, { text: 'Failed: status 500' }],
    });
    expect(reported).toEqual([['SyntaxError', '/']]);
  });

  test('cancels a call only for the session that made it', async () => {
    const signals = [];
    const wait = (_params, _headers, _body, { signal }) =>
      signals.push(signal) && once(signal, 'abort');
    const app = mcp(new RouteManager().GET('echo', '/', wait, { tool: true }), INFO);
    const session = (id) => ({ headers: { 'mcp-session-id': id } });
    for (const id of ['a', 'b']) await post(app, CALL, session(id));
    await expect.poll(() => signals.length, { timeout: 10_000 }).toBe(2);
    await post(
      app,
      { jsonrpc: '2.0', method: 'notifications/cancelled', params: { requestId: 1 } },
      session('b'),
    );
    await expect
      .poll(() => signals.map(({ aborted }) => aborted), { timeout: 10_000 })
      .toEqual([false, true]);
  });

  test.each([[null], [[]], ['text'], [{ id: 1 }], [undefined]])(
    'rejects the message %j',
    async (body) => {
      expect((await post(mcp(echo, INFO), body)).status).toBe(400);
    },
  );

  test('responds to a body that is not JSON with a JSON-RPC parse error', async () => {
    const errors = { format: () => 'the shape of the API' };
    const app = new RouteManager({ errors }).use('/mcp', mcp(echo, INFO));
    const koa = new Koa().use(RouteMiddleware(app, { readBody: true }));
    for (const listener of [toNode(app), koa.callback()]) {
      const request = { method: 'POST', headers: HEADERS, body: '{"jsonrpc":' };
      expect(await send(await listen(listener), '/mcp', request)).toMatchObject({
        status: 400,
        body: { jsonrpc: '2.0', id: null, error: { code: -32700 } },
      });
    }
  });

  test('says so if Koa has no body parser', async () => {
    const origin = await listen(new Koa().use(RouteMiddleware(mcp(echo, INFO))).callback());
    const { status, body } = await send(origin, '/', {
      method: 'POST',
      headers: HEADERS,
      body: JSON.stringify(CALL),
    });
    expect([status, body.message]).toEqual([415, expect.stringContaining('body parser')]);
  });

  test('is neither a tool nor part of the OpenAPI document', async () => {
    const app = new RouteManager(echo).use('/mcp', mcp(echo, INFO));
    expect(await namesOf(app, { include: () => true })).toEqual(['echo']);
    expect(Object.keys(toOpenAPI(app).paths)).toEqual(['/']);
  });
});

test('serveStdio keeps stdout for the protocol, and closes with stdin', async () => {
  const cwd = folderWith({
    'server.mjs': `import RouteManager from 'one-track';
      import { serveStdio } from 'one-track-mcp';
      const log = (_params, headers) => { console.log('a log line'); return headers; };
      const router = new RouteManager().GET('log', '/', log, { tool: true });
      await serveStdio(router, { name: 'a', version: '1', headers: { 'X-Key': 'k' } }).closed;
      console.log('closed');`,
  });
  const child = spawn(process.execPath, ['server.mjs'], { cwd });
  onTestFinished(() => void child.kill('SIGKILL'));
  const [stderr, exited] = [text(child.stderr), once(child, 'close')];
  child.stdin.write(`${JSON.stringify(message('tools/call', { name: 'log' }))}\n`);
  const lines = [];
  for await (const line of createInterface(child.stdout)) {
    lines.push(JSON.parse(line));
    child.stdin.end();
  }
  expect(lines).toMatchObject([{ result: { structuredContent: { 'x-key': 'k' } } }]);
  expect([await stderr, await exited]).toEqual(['a log line\nclosed\n', [0, null]]);
});
