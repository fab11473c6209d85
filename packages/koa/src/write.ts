import type { Answer } from 'one-track';
import { abortOnFailure, toKoaBody } from './body.js';
import type { KoaContext } from './context.js';

/** Puts an answer on `ctx`, in place of the status, type and body that were there. */
export function writeAnswer(ctx: KoaContext, answer: Answer): void {
  const { res } = ctx;
  const body = toKoaBody(answer);
  abortOnFailure(ctx, body);
  if (body === undefined) res.removeHeader('content-type');
  ctx.body = body ?? null;
  // After the body, because a null one makes Koa change the status to 204.
  ctx.status = answer.status;
  for (const name in answer.headers) {
    const value = answer.headers[name] as string | string[];
    if (name === 'set-cookie') ctx.append(name, value);
    else res.setHeader(name, value);
  }
}
