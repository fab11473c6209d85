import { Reply, RouteError } from 'one-track';
import { expect, test, vi } from 'vitest';
import { INTEGER, v2, v30 } from './documents.js';
import { routerOf, serve } from './support.js';

const securitySchemes = {
  key: { type: 'apiKey', in: 'header', name: 'X-Key' },
  tenant: { type: 'apiKey', in: 'query', name: 'tenant' },
  session: { type: 'apiKey', in: 'cookie', name: 'sid' },
  basic: { type: 'http', scheme: 'Basic' },
  bearer: { type: 'http', scheme: 'bearer' },
  oauth: { type: 'oauth2', flows: {} },
  certificate: { type: 'mutualTLS' },
};
const guarded = (security, more?) =>
  v30(
    { '/x': { get: { security, ...more } } },
    { components: { securitySchemes }, security: [{ key: [] }] },
  );
const checks = { key: async (key) => key === 'k' && { user: 1 }, tenant: (name) => name === 't' };
const KEY = { headers: { 'x-key': 'k' } };

test.for([
  [undefined, [401, 200, 401, 200, 401]],
  [[], [200, 200, 200, 200, 200]],
  [[{}], [200, 200, 200, 200, 200]],
  [
    [{}, { key: [] }],
    [200, 200, 200, 200, 200],
  ],
  [
    [{ key: [] }, { tenant: [] }],
    [401, 200, 200, 200, 401],
  ],
  [[{ key: [], tenant: [] }], [401, 401, 401, 200, 401]],
])(
  '%j answers nobody, a key, a tenant, both and a wrong key with %j',
  async ([security, statuses]) => {
    const call = await serve(guarded(security), { security: checks });
    const answers = [
      call('GET /x'),
      call('GET /x', KEY),
      call('GET /x?tenant=t'),
      call('GET /x?tenant=t', KEY),
      call('GET /x', { headers: { 'x-key': 'no' } }),
    ];
    expect((await Promise.all(answers)).map(({ status }) => status)).toEqual(statuses);
  },
);

test('the state holds the results of the entry that passed, and of no other', async () => {
  const call = await serve(guarded([{}, { key: [], tenant: [] }]), { security: checks });
  expect((await call('GET /x?tenant=t', KEY)).body.state.security).toEqual({
    key: { user: 1 },
    tenant: true,
  });
  expect((await call('GET /x?tenant=no', KEY)).body.state.security).toEqual({});
});

test.for([
  ['session', { cookie: 'a=1; sid=s%201' }, 's 1'],
  [
    'basic',
    { authorization: `basic ${Buffer.from('zoë:a:b').toString('base64')}` },
    { username: 'zoë', password: 'a:b' },
  ],
  ['bearer', { authorization: 'Bearer abc' }, 'abc'],
  ['oauth', { authorization: 'BEARER abc' }, 'abc'],
  ['certificate', {}, null],
])(
  'the check of %s gets its credential, the scopes and ctx',
  async ([name, headers, credential]) => {
    const check = vi.fn(() => true);
    const call = await serve(guarded([{ [name]: ['read'] }]), { security: { [name]: check } });
    expect((await call('GET /x', { headers })).status).toBe(200);
    expect(check.mock.calls).toEqual([
      [credential, ['read'], expect.objectContaining({ path: '/x' })],
    ]);
  },
);

test.for([
  ['key', '', { 'x-key': '' }, undefined],
  ['tenant', '?tenant=a&tenant=b', {}, undefined],
  ['bearer', '', { authorization: 'Basic abc' }, 'Bearer'],
  ['bearer', '', { authorization: 'Bearer ' }, 'Bearer'],
  ['basic', '', { authorization: 'Basic !!' }, 'Basic realm="api", charset="UTF-8"'],
])(
  'the check of %s is not asked without a credential: %s %j',
  async ([name, query, headers, challenge]) => {
    const call = await serve(guarded([{ [name]: [] }]), { security: { [name]: () => true } });
    const answer = await call(`GET /x${query}`, { headers });
    expect([answer.status, answer.headers['www-authenticate']]).toEqual([401, challenge]);
  },
);

test('a check may refuse in its own way, and only a refusal leaves other entries a chance', async () => {
  const statuses = async (key) => {
    const call = await serve(guarded([{ key: [] }, { tenant: [] }]), {
      security: { ...checks, key },
    });
    return [(await call('GET /x', KEY)).status, (await call('GET /x?tenant=t', KEY)).status];
  };
  expect(await statuses(() => Promise.reject(new RouteError(403)))).toEqual([403, 200]);
  expect(await statuses(() => new RouteError(403))).toEqual([403, 200]);
  expect(await statuses(() => Promise.reject(new Error('No database')))).toEqual([500, 500]);
  expect(await statuses(() => new Reply('Slow down', { status: 429 }))).toEqual([429, 429]);
});

test('security comes before validation, and does not depend on it', async () => {
  const apiDoc = guarded(undefined, { parameters: [{ name: 'n', in: 'query', schema: INTEGER }] });
  const call = await serve(apiDoc, { security: checks });
  expect([(await call('GET /x?n=a')).status, (await call('GET /x?n=a', KEY)).status]).toEqual([
    401, 400,
  ]);
  const unchecked = await serve(apiDoc, { security: checks, validateRequests: false });
  expect([(await unchecked('GET /x')).status, (await unchecked('HEAD /x')).status]).toEqual([
    401, 401,
  ]);
});

test('Swagger definitions work, under any name', async () => {
  const apiDoc = v2(
    { '/x': { get: {} } },
    { securityDefinitions: { 'Log in': { type: 'basic' } }, security: [{ 'Log in': [] }] },
  );
  const call = await serve(apiDoc, { security: { 'Log in': ({ password }) => password === 'b' } });
  const headers = { authorization: `Basic ${btoa('a:b')}` };
  expect([(await call('GET /x')).status, (await call('GET /x', { headers })).status]).toEqual([
    401, 200,
  ]);
});

test.for([
  [undefined, undefined, 'GET /x: The security scheme "key" has no check'],
  [[{}, { bearer: [] }], checks, 'The security scheme "bearer" has no check'],
  [[{ constructor: [] }], checks, 'The security scheme "constructor" is not defined'],
  [[], { kye: () => true }, 'security.kye names no security scheme'],
  [[], { key: true }, 'The option security.key must be a function'],
])('%j with the checks %j fails at load', async ([required, security, message]) => {
  await expect(routerOf(guarded(required), { security })).rejects.toThrow(message);
});

test('security: false lets every call in', async () => {
  expect((await (await serve(guarded(undefined), { security: false }))('GET /x')).status).toBe(200);
});
