import RouteManager, { Reply, RouteError, Tap } from 'one-track';
import { describe, expect, test, vi } from 'vitest';
import { listen, send } from '../support/http.js';
import { HTTP_SERVERS } from '../support/http-servers.js';

const APP = 'https://app.example.com';
const router = new RouteManager()
  .use(
    '/private',
    Tap(() => new RouteError(401)),
  )
  .GET(
    '/public',
    () => new Reply('ok', { headers: { vary: 'Accept', 'access-control-allow-origin': '*' } }),
  )
  .PUT('/private', () => 'secret')
  .ALL('/any', () => 'any');

const corsHeaders = ({ headers }) =>
  Object.fromEntries(
    Object.entries(headers)
      .filter(([name]) => name.startsWith('access-control-'))
      .map(([name, value]) => [name.slice('access-control-'.length), value]),
  );

describe.each(['Node', 'Fetch'])('%s', (name) => {
  async function serve(cors, onError?) {
    const origin = await listen(HTTP_SERVERS[name](router, { cors, onError }));
    return (method, path, headers = {}) =>
      send(origin, path, { method, headers: { origin: APP, ...headers } });
  }
  const asking = (method) => ({
    'access-control-request-method': method,
    'access-control-request-headers': 'authorization',
  });

  test('a preflight is answered from the table, before guards', async () => {
    const call = await serve({ origin: [APP], credentials: true, maxAge: 600 });
    const response = await call('OPTIONS', '/private', asking('PUT'));
    expect([response.status, corsHeaders(response)]).toEqual([
      204,
      {
        'allow-origin': APP,
        'allow-credentials': 'true',
        'allow-methods': 'PUT',
        'allow-headers': 'authorization',
        'max-age': '600',
      },
    ]);
    expect(response.headers.vary).toMatch(/Request-Headers.*Origin/);
    expect(corsHeaders(await call('OPTIONS', '/any', asking('PURGE')))['allow-methods']).toContain(
      'PURGE',
    );
    expect((await call('OPTIONS', '/nowhere', asking('GET'))).status).toBe(404);
    expect((await call('OPTIONS', '/any')).text).toBe('any');
  });

  test('the option headers replaces those that are asked for', async () => {
    const call = await serve({ origin: '*', headers: ['x-a', 'x-b'] });
    expect(corsHeaders(await call('OPTIONS', '/private', asking('PUT')))).toMatchObject({
      'allow-origin': '*',
      'allow-headers': 'x-a, x-b',
    });
  });

  test.each([
    ['GET', '/public', 200, 'Accept, Origin'],
    ['PUT', '/private', 401, 'Origin'],
    ['GET', '/nowhere', 404, 'Origin'],
    ['GET', '/%zz', 400, 'Origin'],
  ])('%s %s carries the headers for an allowed origin only', async (method, path, status, vary) => {
    const call = await serve({ origin: (origin) => origin === APP, expose: ['x-total'] });
    const allowed = await call(method, path);
    expect([allowed.status, allowed.headers.vary, corsHeaders(allowed)]).toEqual([
      status,
      vary,
      { 'allow-origin': APP, 'expose-headers': 'x-total' },
    ]);
    const other = await call(method, path, { origin: `${APP}.example.org` });
    expect([other.status, other.headers.vary, corsHeaders(other)]).toEqual([status, vary, {}]);
  });

  test.each([
    ['throws', () => JSON.parse('{')],
    ['is async', async () => false],
  ])('a predicate that %s allows nothing, and is reported', async (_how, origin) => {
    const onError = vi.fn();
    const response = await (await serve({ origin }, onError))('GET', '/public');
    expect([response.status, corsHeaders(response), onError.mock.calls.length]).toEqual([
      500,
      {},
      1,
    ]);
  });

  test.each([
    [{ origin: '*', credentials: true }, 'cannot have both'],
    [{ origin: ['*'], credentials: true }, 'origin must be'],
    [{ origin: [`${APP}/`] }, 'with no path'],
    [{}, 'the option origin must be'],
    [true, 'cors must be an object'],
    [{ origin: '*', methods: [] }, 'no option "methods"'],
    [{ origin: '*', expose: ['a\r\nb'] }, 'header names'],
  ])('the options %j throw at start-up', (cors, message) => {
    expect(() => HTTP_SERVERS[name](router, { cors })).toThrow(message);
  });
});
