import Koa from 'koa';
import RouteManager, { type CallArgs, Send, Tap } from 'one-track';
import RouteMiddleware, { fromKoa } from 'one-track-koa';

export * as cli from 'one-track-cli';
export * as client from 'one-track-client';
export * as decorators from 'one-track-decorators';
export * as docs from 'one-track-docs';
export * as fetch from 'one-track-fetch';
export * as jobs from 'one-track-jobs';
export * as mcp from 'one-track-mcp';
export * as nats from 'one-track-nats';
export * as node from 'one-track-node';
export * as openapi from 'one-track-openapi';
export * as otel from 'one-track-otel';
export * as postgres from 'one-track-postgres';
export * as validate from 'one-track-validate';

declare module 'one-track' {
  interface RouteMeta {
    role?: string;
  }
}

export const guard = Tap((params: { n: string }) => params.n);
export const double = Send((params: { n: string }) => [Number(params.n)]).to((n) => n * 2);
export const router = new RouteManager<CallArgs<Koa.Context>>()
  .GET(
    '/double/:n',
    guard,
    fromKoa((_ctx, next) => next()),
    double,
    (n) => n.toFixed(),
    { role: 'any' },
  )
  .GET('/ip', (_params, _headers, _body, ctx) => ctx.ip);

// @ts-expect-error the path has no such parameter
router.GET('/:a', (params) => params.b);

new Koa().use(RouteMiddleware(router)).use((ctx) => ctx.route?.meta.role?.toUpperCase());
