import RouteManager, { Only, Reply, RouteError, Tap } from 'one-track';
import toFetch from 'one-track-fetch';
import mcp from 'one-track-mcp';
import { describe, expect, test } from 'vitest';
import { connectTo, INFO, watchWarnings } from './support.js';

const tool = true;

test('a call has the transport mcp, and a route that is closed to it is no tool', async () => {
  const transport = (_params, _headers, _body, ctx) => ctx.transport;
  const router = new RouteManager()
    .GET('open', '/a', Only('mcp'), transport, { tool })
    .GET('closed', '/b', Only('http'), transport, { tool });
  const client = await connectTo(new RouteManager().use('/mcp', mcp(router, INFO)));
  expect((await client.listTools()).tools).toMatchObject([{ name: 'open' }]);
  expect((await client.callTool({ name: 'open' })).content).toMatchObject([{ text: 'mcp' }]);
});

describe('a guard that a tool’s route has elsewhere', () => {
  const guard = Tap(() => {});
  const api = new RouteManager().GET('secret', '/x', () => 'secret', { tool });

  test.each([
    ['/api', (app) => app.use('/api', guard, api)],
    ['/v2', (app) => app.use('/open', api).use('/v2', new RouteManager().use(guard).use(api))],
  ])('gets one warning, under %s', async (base, mount) => {
    const warnings = watchWarnings();
    await (await connectTo(mount(new RouteManager()).use('/mcp', mcp(api, INFO)))).listTools();
    expect(warnings()).toEqual([expect.stringContaining(`secret (GET ${base}/x)`)]);
  });

  test('gets none if it covers the endpoint, or is in the tools’ router', async () => {
    const warnings = watchWarnings();
    const own = new RouteManager(api).use(guard);
    for (const app of [
      new RouteManager().use('/a', guard, api).use('/mcp', guard, mcp(api, INFO)),
      new RouteManager().use(guard).use('/b', api).use('/mcp', mcp(api, INFO)),
      new RouteManager().use('/c', own).use('/mcp', mcp(own, INFO)),
    ]) {
      await connectTo(app);
    }
    expect(warnings()).toEqual([]);
  });
});

describe('the option challenge', () => {
  const scope = { 'www-authenticate': 'Bearer error="insufficient_scope", scope="admin"' };
  const router = new RouteManager()
    .GET('signIn', '/a', (_params, { authorization }) => authorization ?? new RouteError(401), {
      tool,
    })
    .GET('scope', '/b', () => new Reply('No', { status: 403, headers: scope }), { tool })
    .GET('forbidden', '/c', () => new RouteError(403), { tool });
  const appWith = (challenge) =>
    new RouteManager().use('/mcp', mcp(router, { ...INFO, challenge }));

  test.each([
    [true, 'signIn', 401, 'Bearer'],
    [true, 'scope', 403, scope['www-authenticate']],
    [true, 'forbidden', 200, null],
    [true, 'unknown', 200, null],
    [undefined, 'scope', 200, null],
  ])('as %s gives a call of %s the status %i', async (challenge, name, status, header) => {
    const response = await toFetch(appWith(challenge))(
      new Request('http://localhost/mcp', {
        method: 'POST',
        headers: {
          'content-type': 'application/json',
          accept: 'application/json, text/event-stream',
        },
        body: JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'tools/call', params: { name } }),
      }),
    );
    expect([response.status, response.headers.get('www-authenticate')]).toEqual([status, header]);
    if (status === 200) expect(await response.text()).toContain('"id":1');
  });

  test.each(['legacy', { pin: '2026-07-28' }])(
    'makes a client sign in and repeat: %j',
    async (mode) => {
      let token: string;
      const authProvider = {
        token: async () => token,
        async onUnauthorized() {
          token = 'new';
        },
      };
      const client = await connectTo(
        appWith(true),
        { authProvider },
        { versionNegotiation: { mode } },
      );
      expect((await client.callTool({ name: 'signIn' })).content).toMatchObject([
        { text: 'Bearer new' },
      ]);
    },
  );
});
