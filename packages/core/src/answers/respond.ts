import { splitQuery } from '../paths/text.js';
import { RouteError } from '../route-error.js';
import type { AnyRouteManager } from '../route-manager.js';
import type { CallArgs, Context } from '../types/route.js';
import { type Answer, resultAnswer } from './answer.js';
import { type AnswerOptions, errorAnswer } from './error-answer.js';
import { missAnswer } from './miss-answer.js';

/** A call as an adapter has read it. Any further field is put on `ctx`. */
export interface Call {
  method: string;
  /** With its `?query`, if it has one. */
  path: string;
  headers?: CallArgs[0] | undefined;
  body?: unknown;
  [extra: string]: unknown;
}

/** Runs a call from any transport and tells what to send back. It never rejects. */
export async function respond(
  router: AnyRouteManager,
  call: Call,
  options?: AnswerOptions,
): Promise<Answer> {
  const ctx: Context = {
    method: '',
    path: '',
    query: {},
    querystring: '',
    state: {},
    route: undefined,
  };
  try {
    const { method, path, headers, body } = call;
    if (typeof method !== 'string' || typeof path !== 'string') {
      throw new RouteError(400, 'A call needs a method and a path, both strings');
    }
    ctx.method = method.toUpperCase();
    [ctx.path, ctx.querystring] = splitQuery(path);
    ctx.query = parseQuery(ctx.querystring);
    copyExtraFields(call, ctx);
    const match = router.match(ctx.method, ctx.path);
    if (!match) return missAnswer(router, ctx);
    ctx.route = match.route;
    return resultAnswer(
      await router.find(ctx.method, ctx.path, lowerCaseNames(headers), body, ctx),
      ctx,
    );
  } catch (error) {
    return errorAnswer(error, ctx, options);
  }
}

function parseQuery(querystring: string): Context['query'] {
  // Without a prototype, `__proto__` and `constructor` are keys like any other.
  const query: Context['query'] = Object.create(null);
  if (!querystring) return query;
  for (const [key, value] of new URLSearchParams(querystring)) {
    const earlier = query[key];
    if (Array.isArray(earlier)) earlier.push(value);
    else query[key] = earlier === undefined ? value : [earlier, value];
  }
  return query;
}

function copyExtraFields(call: Call, ctx: Context): void {
  // A loop, because a rest pattern costs more than the lookup.
  for (const name of Object.keys(call)) {
    const isExtra = name !== 'method' && name !== 'path' && name !== 'headers' && name !== 'body';
    if (isExtra) (ctx as unknown as Call)[name] = call[name];
  }
}

function lowerCaseNames(headers: Call['headers']): CallArgs[0] {
  const copy = { ...headers };
  if (Object.keys(copy).every((name) => name === name.toLowerCase())) return copy;
  return Object.fromEntries(
    Object.entries(copy).map(([name, value]) => [name.toLowerCase(), value]),
  );
}
