import type { Context } from 'koa';
import { Around, type RouteManager, Send, Tap } from 'one-track';
import { fromKoa } from 'one-track-koa';
import { fromOpenAPI, type Plugin, type PluginContext } from 'one-track-openapi';

const store = { find: (id: number) => ({ id }) };

class Cache implements Plugin {
  field = ['x-oai-cache'];
  constructor(readonly args: { size: number }) {}
  handler({ fieldValue }: PluginContext) {
    return Tap(() => fieldValue);
  }
}

export const router: RouteManager = await fromOpenAPI({
  apiDoc: new URL('api', import.meta.url),
  wrap: fromKoa,
  handlers: {
    plain: ({ id }, _headers, _body, ctx) => [id, ctx.query],
    typed: (params: { id: number }) => params.id,
    method: [store, 'find'],
    several: { steps: [Tap(() => {}), Send(({ id }) => [id]).to([store, 'find'])] },
  },
  security: { key: async (key: string, scopes, ctx: Context) => scopes.includes(key + ctx.ip) },
  plugins: [
    Cache,
    [Cache, { size: 1 }],
    { 'x-a': (value) => Around(() => value) },
    { field: 'x-b', handler: ({ endpoint }) => Tap(() => endpoint) },
  ],
  formats: { even: (value) => value % 2 === 0 },
  errorHandler: (error, ctx, schema) => ({ said: error.message, at: ctx.path, schema }),
});

// @ts-expect-error: there is no such option
fromOpenAPI({ apiDoc: 'api', handler: {} });
// @ts-expect-error: a handler is a step
fromOpenAPI({ apiDoc: 'api', handlers: { a: 'text' } });
// @ts-expect-error: only false turns security off
fromOpenAPI({ apiDoc: 'api', security: true });
