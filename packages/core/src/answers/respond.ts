import { gatherFields } from '../body/forms.js';
import { splitQuery } from '../paths/text.js';
import { runMatch } from '../request/run-match.js';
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
export function respond(
  router: AnyRouteManager,
  call: Call,
  options?: AnswerOptions,
): Promise<Answer> {
  return handleRequest(router, call, options);
}

/** `respond`, for a transport whose body is only worth reading once a route has matched. */
export async function handleRequest(
  router: AnyRouteManager,
  call: Call,
  options?: AnswerOptions,
  readBody?: (ctx: Context) => Promise<unknown>,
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
    const { method, path, headers } = call;
    if (typeof method !== 'string' || typeof path !== 'string') {
      throw new RouteError(400, 'A call needs a method and a path, both strings');
    }
    ctx.method = method.toUpperCase();
    [ctx.path, ctx.querystring] = splitQuery(path);
    ctx.query = gatherFields(ctx.querystring ? new URLSearchParams(ctx.querystring) : []);
    copyExtraFields(call, ctx);
    const match = router.match(ctx.method, ctx.path);
    if (!match) return missAnswer(router, ctx);
    ctx.route = match.route;
    const body = readBody ? await readBody(ctx) : call.body;
    return resultAnswer(await runMatch(router, match, lowerCaseNames(headers), body, ctx), ctx);
  } catch (error) {
    return errorAnswer(error, ctx, options);
  }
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
