import RouteManager, { Provide } from 'one-track';
import { fromOpenAPI } from 'one-track-openapi';
import validate from 'one-track-validate';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { exported } from './support.js';

const bearer = { type: 'http', scheme: 'bearer' };
const key = { type: 'apiKey', in: 'header', name: 'x-key' };
const oauth = {
  type: 'oauth2',
  flows: { clientCredentials: { tokenUrl: '/token', scopes: { read: '', write: '' } } },
};
const guard = (security) => Provide(() => ({}), { security });
const ok = () => 'ok';

async function securityOf(...steps) {
  const { paths } = await exported(new RouteManager().GET('/', ...steps));
  return paths['/'].get.security;
}

test('exports the scheme and a 401 for a guard in a route, in use() and under a path', async () => {
  const signedIn = guard({ bearer });
  const router = new RouteManager()
    .GET('/open', ok)
    .GET('/own', signedIn, ok)
    .use('/mounted', new RouteManager().use(signedIn).GET('/', ok))
    .GET('/admin/users', ok)
    .use('/admin', signedIn)
    .GET('/meta', ok, { security: { bearer } });
  const { paths, components } = await exported(router);
  expect(components.securitySchemes).toEqual({ bearer });
  const { '/open': open, ...guarded } = paths;
  expect([open.get.security, open.get.responses[401]]).toEqual([undefined, undefined]);
  expect(Object.keys(guarded)).toHaveLength(4);
  for (const { get } of Object.values(guarded)) {
    expect(get.security).toEqual([{ bearer: [] }]);
    expect(Object.keys(get.responses)).toEqual(['401', 'default']);
  }
});

test('requires every guard, and one alternative of each', async () => {
  expect(await securityOf(guard({ bearer, key }), ok)).toEqual([{ bearer: [], key: [] }]);
  expect(await securityOf(guard([{ bearer }, {}]), ok)).toEqual([{ bearer: [] }, {}]);
  expect(await securityOf(guard([{ bearer }, {}]), guard({ bearer }), ok)).toEqual([
    { bearer: [] },
  ]);
  expect(await securityOf(guard([{ bearer }, { oauth }]), ok, { security: { key } })).toEqual([
    { bearer: [], key: [] },
    { oauth: [], key: [] },
  ]);
});

test('adds up the scopes of one scheme', async () => {
  const needs = (scope) => guard({ oauth: { ...oauth, scopes: [scope] } });
  expect(await securityOf(needs('read'), needs('write'), ok)).toEqual([
    { oauth: ['read', 'write'] },
  ]);
});

test('renames a scheme whose name is taken, and keeps the security of a loaded document', async () => {
  const loaded = await fromOpenAPI({
    apiDoc: {
      openapi: '3.1.0',
      info: { title: 'Loaded', version: '1' },
      paths: { '/a': { get: { security: [{ auth: [] }] } } },
      components: { securitySchemes: { auth: key } },
    },
    handlers: { 'GET /a': ok },
    security: false,
  });
  const { paths, components } = await exported(loaded.use(guard({ auth: bearer })));
  expect(components.securitySchemes).toEqual({ auth: key, auth_2: bearer });
  expect(paths['/a'].get.security).toEqual([{ auth: [], auth_2: [] }]);
});

test('keeps a 401 that the route declares', async () => {
  const declared = validate({ 401: z.object({ reason: z.string() }) });
  const { paths } = await exported(new RouteManager().GET('/', guard({ bearer }), declared, ok));
  const { schema } = paths['/'].get.responses[401].content['application/json'];
  expect(schema.required).toEqual(['reason']);
});

test.each([['admin'], [true], [[]], [{}], [[{ bearer: [] }]], [{ level: { type: 'high' } }]])(
  'ignores the meta.security %j, which has another shape',
  async (security) => {
    expect(await securityOf(ok, { security })).toBeUndefined();
  },
);
