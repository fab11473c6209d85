// The only file that touches Koa's private fields.
import type { ParameterizedContext } from 'koa';
import type { Route } from 'one-track';
import { type NodeExchange, servingOf } from 'one-track/internal';

declare module 'koa' {
  interface DefaultContext {
    /** The one-track route that the request matched. */
    route?: Route | undefined;
  }
}

/** Koa's context, with what a body parser may have left on its request. */
export type KoaContext = ParameterizedContext & {
  request: { body?: unknown; rawBody?: unknown };
  rawBody?: unknown;
};

/** The exchange of the router that has most recently seen this request. */
export function exchangeOf(ctx: KoaContext): NodeExchange<KoaContext> | undefined {
  return servingOf(ctx) as NodeExchange<KoaContext> | undefined;
}

interface PrivateFields {
  _body?: unknown;
  _explicitStatus?: boolean | undefined;
  _explicitNullBody?: boolean | undefined;
}

/** Whether anything has set a status. Koa's own flag is the only way to tell a set 404 from none. */
export function hasStatus(ctx: KoaContext): boolean {
  return (ctx.response as PrivateFields)._explicitStatus === true;
}

/** Whether something writes to the socket by itself, so that Koa's response must be left alone. */
export function isBypassed(ctx: KoaContext): boolean {
  return ctx.respond === false || ctx.res.writableEnded;
}

/** Gives a function that restores the status and body. Koa has no public way to unset either. */
export function saveStatusAndBody({ res, response }: KoaContext): () => void {
  const { _body, _explicitStatus, _explicitNullBody } = response as PrivateFields;
  const { statusCode, statusMessage } = res;
  return () => {
    Object.assign(response, { _body, _explicitStatus, _explicitNullBody });
    Object.assign(res, { statusCode, statusMessage });
  };
}

/**
 * `ctx.body = data`, for a response that has a JSON type and no status yet. Koa's setter would spend a
 * quarter of the adapter's time on finding that out, so it runs only where an app has replaced it.
 */
export function setData({ app, req, res, response }: KoaContext, data: unknown): void {
  const isReplaced = hasSetters(response) || hasSetters(app.response) || isPatched(app.response);
  if (isReplaced || res.hasHeader('content-length')) {
    response.body = data;
    return;
  }
  (response as PrivateFields)._body = data;
  (response as PrivateFields)._explicitStatus = true;
  res.statusCode = 200;
  if (req.httpVersionMajor < 2) res.statusMessage = 'OK';
}

function hasSetters(response: object): boolean {
  return Object.hasOwn(response, 'body') || Object.hasOwn(response, 'status');
}

const patched = new WeakMap<object, boolean>();

/** Whether Koa's own module had been given other setters by the time of an app's first response. */
function isPatched(prototype: object): boolean {
  let result = patched.get(prototype);
  if (result === undefined) {
    const setters = ['body', 'status'].map((name) => Object(prototype).__lookupSetter__(name));
    result = !setters.every((setter) => /this\._(body|explicitStatus) =/.test(String(setter)));
    patched.set(prototype, result);
  }
  return result;
}

/** Whether nothing has responded to the request. Setting a body also sets a status. */
export function hasNoResponse(ctx: KoaContext): boolean {
  return !hasStatus(ctx) && ctx.respond !== false && !ctx.res.headersSent;
}
