import { finished, Readable, Stream } from 'node:stream';
import type { ReadableStream as WebStream } from 'node:stream/web';
import type { Answer } from 'one-track';
import type { KoaContext } from './context.js';

// A stream can be read only once, but may be put on `ctx` again inside another Reply.
const converted = new WeakMap<object, Readable>();
const watchedFor = new WeakMap<Stream, KoaContext>();

/** An answer's body in a form that both Koa 2 and Koa 3 send as it is meant. */
export function toKoaBody({ body, payload }: Answer): unknown {
  if (payload === undefined) return undefined;
  // Upstream middleware expects to find data as data, not as JSON text.
  if (typeof payload === 'string')
    return typeof body === 'object' && body !== null ? body : payload;
  if (payload instanceof Uint8Array)
    return Buffer.from(payload.buffer, payload.byteOffset, payload.length);
  const stream = converted.get(payload) ?? toByteStream(payload);
  converted.set(payload, stream);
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
    if (!error || ctx.res.writableEnded) return;
    const feedsBody = ctx.body instanceof Stream && body.readableFlowing !== null;
    if (ctx.body === body || feedsBody) ctx.res.destroy();
  });
}

function toByteStream(source: AsyncIterable<unknown>): Readable {
  if (source instanceof ReadableStream) return Readable.fromWeb(source as WebStream);
  if (source instanceof Readable && !source.readableObjectMode) return source;
  // As a byte stream, a chunk that is not text or bytes fails the stream and not the process.
  const bytes = Readable.from(source, { objectMode: false });
  if (source instanceof Readable) {
    source.once('error', (error) => bytes.destroy(error));
    bytes.once('close', () => source.destroy());
  }
  return bytes;
}
