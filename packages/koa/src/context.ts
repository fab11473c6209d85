import type { ParameterizedContext } from 'koa';
import type { Route } from 'one-track';

declare module 'koa' {
  interface DefaultContext {
    /** The one-track route that the request matched. */
    route?: Route | undefined;
  }
}

/** Koa's context, with the body that a body parser may have left on its request. */
export type KoaContext = ParameterizedContext & { request: { body?: unknown } };

/** Whether anything has set a status. Koa's own flag is the only way to tell a set 404 from none. */
export function hasStatus(ctx: KoaContext): boolean {
  return (ctx.response as { _explicitStatus?: boolean })._explicitStatus === true;
}

/** Whether something writes to the socket by itself, so that Koa's response must be left alone. */
export function isBypassed(ctx: KoaContext): boolean {
  return ctx.respond === false || ctx.res.headersSent;
}

/** Whether anything has answered the request. Setting a body also sets a status. */
export function isAnswered(ctx: KoaContext): boolean {
  return hasStatus(ctx) || isBypassed(ctx);
}
