import { Tap } from 'one-track';
import { fromKoa } from 'one-track-koa';
import { expect, test, vi } from 'vitest';
import { v2 } from './documents.js';
import { onKoa, routerOf } from './support.js';

const apiDoc = v2({ '/a': { get: { 'x-oai-rbac': 'admin' } } });
const rbac = () => (ctx) => ctx.throw(403);

test('a plugin that is given to use is reported, and the advice makes it run', async () => {
  const onWarning = vi.fn();
  const router = await routerOf(apiDoc, { onWarning });
  expect(
    router
      .use(
        '/a',
        Tap(() => {}),
      )
      .use('x-oai-rbac', rbac),
  ).toBe(router);
  expect(onWarning.mock.calls).toEqual([
    [expect.stringContaining("plugins: { 'x-oai-rbac': plugin } with wrap: fromKoa")],
  ]);
  const advised = await routerOf(apiDoc, { plugins: { 'x-oai-rbac': rbac }, wrap: fromKoa });
  expect((await (await onKoa(advised))('/a')).status).toBe(403);
});

test.each([
  [{ port: 80 }, 'no option "port". Leave it out'],
  [{ server: {} }, 'Leave it out'],
  [{ validator: null }, 'validateRequests: false'],
  [{ apiExplorerPath: '/x' }, 'explorer({ document })'],
  [{ apiExplorerStaticPath: '/x' }, 'explorer({ document })'],
  [{ jsonSchemaFormatters: {} }, 'Use formats'],
  [{ defaultResponseSchemas: {} }, 'Use defaultResponses'],
  [{ apiCooker: rbac }, 'loadDocument'],
  [
    { plugins: [{ name: 'rbac', field: 'x', middlewareWrapper: rbac }] },
    /rbac lacks a handler.*middlewareWrapper/,
  ],
  [
    { plugins: [{ pluginName: 'rbac', fields: ['x'], handler: rbac }] },
    /rbac lacks a field.*fields/,
  ],
])('the error for %j names the replacement', async (options, advice) => {
  await expect(routerOf(apiDoc, options)).rejects.toThrow(advice);
});

test("a plugin's methods get its arguments after the context", async () => {
  const seen = [];
  const note = (_context, args) => seen.push(args) && Tap(() => {});
  const plugin = { field: 'x-oai-rbac', before: note, handler: note, after: note };
  await routerOf(apiDoc, { plugins: [[plugin, 'roles']] });
  expect(seen).toEqual(['roles', 'roles', 'roles']);
});
