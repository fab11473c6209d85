import { type Answer, GET, resultAnswer } from 'one-track';
import { abortOnFailure, toKoaBody } from './body.js';
import { hasStatus, isAnswered, isBypassed, type KoaContext } from './context.js';

/**
 * Puts what a pipeline returned on `ctx`, and gives the headers that came with it. `undefined`
 * keeps what a handler has set there.
 */
export function writeResult(ctx: KoaContext, result: unknown): Answer['headers'] {
  if (isBypassed(ctx)) return {};
  if (result === undefined) {
    // Not through Koa's setter, so that a body set by upstream middleware still makes it a 200.
    if (!isAnswered(ctx)) ctx.res.statusCode = 204;
    abortOnFailure(ctx, ctx.body);
    return {};
  }
  // As for a GET: middleware expects a body on a HEAD too, and Koa leaves it out at the end.
  const answer = resultAnswer(result, ctx, GET);
  if (answer.kind === 'reply') {
    writeAnswer(ctx, answer);
  } else {
    // A type that came with a body does not describe the value that replaces it.
    const ownType =
      (ctx.body === undefined || ctx.body === result) && ctx.res.getHeader('content-type');
    if (ownType) answer.headers['content-type'] = String(ownType);
    writeAnswer(ctx, answer, hasStatus(ctx) && ctx.status !== 204 ? ctx.status : answer.status);
  }
  return answer.headers;
}

/** Puts an answer on `ctx`, in place of the status, type and body that were there. */
export function writeAnswer(ctx: KoaContext, answer: Answer, status = answer.status): void {
  const { res } = ctx;
  const body = toKoaBody(answer);
  abortOnFailure(ctx, body);
  if (body === undefined) res.removeHeader('content-type');
  ctx.body = body ?? null;
  // After the body, because a null one makes Koa change the status to 204.
  ctx.status = status;
  for (const name in answer.headers) {
    const value = answer.headers[name] as string | string[];
    if (name === 'set-cookie') ctx.append(name, value);
    else res.setHeader(name, value);
  }
}
