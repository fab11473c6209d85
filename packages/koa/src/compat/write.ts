import { Readable } from 'node:stream';
import type { Answer } from 'one-track';
import { isEventStream } from 'one-track/internal';
import { abortOnFailure, toKoaBody } from './body.js';
import type { KoaContext } from './context.js';

/** Puts a response on `ctx`, in place of the status, type and body that were there. */
export function writeAnswer(ctx: KoaContext, answer: Answer): void {
  const { res } = ctx;
  const body = toKoaBody(answer);
  if (body instanceof Readable) prepareStream(ctx, body, answer);
  if (body === undefined) ctx.remove('content-type');
  ctx.body = body ?? null;
  // After the body, because a null one makes Koa change the status to 204.
  ctx.status = answer.status;
  if (res.headersSent) return;
  // Koa takes `false` and `0` for no body when it works out the length for a HEAD.
  if (body === false || body === 0) ctx.length = String(body).length;
  for (const name in answer.headers) {
    const value = answer.headers[name] as string | string[];
    if (name === 'set-cookie') ctx.append(name, value);
    else if (name === 'vary') ctx.vary(String(value));
    else res.setHeader(name, value);
  }
}

function prepareStream(ctx: KoaContext, body: Readable, { headers }: Answer): void {
  abortOnFailure(ctx, body);
  // Not before Koa sends the body, because upstream middleware may still set headers.
  ctx.res.once('pipe', () => {
    if (body.readableLength === 0 && !body.readableDidRead) ctx.res.flushHeaders();
  });
  if (!isEventStream(headers['content-type'])) return;
  // An event stream usually ends by its client leaving, which Koa 3 would report as an error.
  const { onerror } = ctx;
  ctx.onerror = (error) => {
    if ((error as NodeJS.ErrnoException | null)?.code !== 'ERR_STREAM_PREMATURE_CLOSE')
      onerror.call(ctx, error);
  };
}
