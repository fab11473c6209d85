import { Readable, Stream } from 'node:stream';
import type { ReadableStream as WebStream } from 'node:stream/web';
import { type Answer, resultAnswer } from 'one-track';
import { hasStatus, isAnswered, isBypassed, type KoaContext } from './context.js';

const written = new WeakMap<KoaContext, unknown>();

/** Notes that `ctx` already stands for this result, and that middleware may since have refined it. */
export function markWritten(ctx: KoaContext, result: unknown): void {
  written.set(ctx, result);
}

/** Puts what a pipeline returned on `ctx`. `undefined` keeps what a handler has set there. */
export function writeResult(ctx: KoaContext, result: unknown): void {
  if (isBypassed(ctx)) return;
  if (result === undefined) {
    // Not through Koa's setter, so that a body set by upstream middleware still makes it a 200.
    if (!isAnswered(ctx)) ctx.res.statusCode = 204;
    abortOnStreamError(ctx);
  } else if (!hasStatus(ctx)) {
    writeValue(ctx, result, undefined);
  } else if (written.get(ctx) !== result) {
    // A type that came with a body does not describe the value that replaces it.
    if (ctx.body !== undefined && ctx.body !== result) ctx.remove('content-type');
    writeValue(ctx, result, ctx.status === 204 ? undefined : ctx.status);
  }
}

/** Puts an answer on `ctx`, in place of the status, type and body that were there. */
export function writeAnswer(ctx: KoaContext, answer: Answer, status = answer.status): void {
  const { res } = ctx;
  const body = toKoaBody(answer);
  ctx.status = status;
  if (body === undefined) {
    res.removeHeader('content-type');
    ctx.body = null;
    // A null body makes Koa change the status to 204.
    ctx.status = status;
  } else {
    ctx.body = body;
    abortOnStreamError(ctx);
  }
  for (const name in answer.headers) {
    const value = answer.headers[name] as string | string[];
    if (name === 'set-cookie') ctx.append(name, value);
    else res.setHeader(name, value);
  }
}

function writeValue(ctx: KoaContext, result: unknown, ownStatus: number | undefined): void {
  const answer = resultAnswer(result, ctx);
  const ownType = ctx.res.getHeader('content-type');
  if (answer.kind === 'reply') {
    writeAnswer(ctx, answer);
  } else {
    if (ownType) answer.headers['content-type'] = String(ownType);
    writeAnswer(ctx, answer, ownStatus);
  }
}

function toKoaBody({ body, payload }: Answer): unknown {
  if (payload === undefined) return undefined;
  // Upstream middleware expects to find data as data, not as JSON text.
  if (typeof payload === 'string')
    return typeof body === 'object' && body !== null ? body : payload;
  if (payload instanceof Uint8Array)
    return Buffer.from(payload.buffer, payload.byteOffset, payload.length);
  if (payload instanceof ReadableStream) return Readable.fromWeb(payload as WebStream);
  if (payload instanceof Readable && !payload.readableObjectMode) return payload;
  // As a byte stream, a chunk that is not text or bytes fails the stream and not the process.
  const bytes = Readable.from(payload, { objectMode: false });
  if (payload instanceof Readable) {
    payload.once('error', (error) => bytes.destroy(error));
    bytes.once('close', () => payload.destroy());
  }
  return bytes;
}

/** Koa 2, and any middleware that pipes the body, would leave the client waiting for ever. */
function abortOnStreamError({ body, res }: KoaContext): void {
  if (!(body instanceof Stream)) return;
  body.once('error', () => {
    if (!res.writableEnded) res.destroy();
  });
}
