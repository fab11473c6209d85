import { finished, Readable, Stream } from 'node:stream';
import type { Answer } from 'one-track';
import { chunksOf, isEventStream } from 'one-track/internal';
import { exchangeOf, type KoaContext } from './context.js';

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

/** To Koa, `null` means that there is no body. */
const JSON_NULL = Object.freeze({ toJSON: () => null });

// A stream can be read only once, but may be put on `ctx` again inside another Reply.
const converted = new WeakMap<object, Readable>();
const watchedFor = new WeakMap<Stream, KoaContext>();

/** A response's body in a form that both Koa 2 and Koa 3 send as it is meant. */
export function toKoaBody(answer: Answer): unknown {
  const { body, payload } = answer;
  // Koa drops the type of a response without a body.
  if (payload === undefined) return answer.headers['content-type'] && Buffer.alloc(0);
  // Upstream middleware expects to find data as data, not as JSON text.
  if (typeof payload === 'string') return body ?? JSON_NULL;
  if (payload instanceof Uint8Array)
    return Buffer.from(payload.buffer, payload.byteOffset, payload.length);
  return toReadable(answer, () => chunksOf(payload));
}

/** A response's stream as a Node stream of bytes. `open` gives its chunks, or the stream itself if that will do. */
export function toReadable({ payload }: Answer, open: () => AsyncIterable<unknown>): Readable {
  const known = converted.get(payload as object);
  if (known) return known;
  const chunks = open();
  const stream = chunks instanceof Readable ? chunks : Readable.from(chunks, { objectMode: false });
  // koa-etag reads the path of a file's stream.
  if (Object(payload).path) Object.assign(stream, { path: Object(payload).path });
  converted.set(payload as object, stream).set(stream, stream);
  return stream;
}

/**
 * Aborts the response if its stream fails or is closed before its end. Koa 2, and any middleware
 * that pipes the body, would leave the client waiting for ever.
 */
export function abortOnFailure(ctx: KoaContext, body: unknown): void {
  if (!(body instanceof Readable) || watchedFor.get(body) === ctx) return;
  watchedFor.set(body, ctx);
  finished(body, { writable: false }, (error) => {
    if (!error) return;
    const feedsBody = ctx.body instanceof Stream && body.readableFlowing !== null;
    if (ctx.body === body || feedsBody) exchangeOf(ctx)?.breakOff();
  });
}
