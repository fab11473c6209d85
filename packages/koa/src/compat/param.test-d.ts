import type { Context, Middleware, Next } from 'koa';
import RouteManager, { type CallArgs } from 'one-track';
import { fromKoa } from 'one-track-koa';

declare const loadUser: (id: string, ctx: Context, next: Next) => Promise<void>;
new RouteManager<CallArgs>().param('id', fromKoa(loadUser));

fromKoa((ctx, _next) => ctx.path);

declare const middleware: Middleware[];
new RouteManager<CallArgs>().use(...middleware.map(fromKoa));
