import { finished, Readable, Stream } from 'node:stream';
import type { Answer } from 'one-track';
import { openSource, toBytes } from 'one-track/internal';
import type { KoaContext } from './context.js';

/** To Koa, `null` means that there is no body. */
const JSON_NULL = Object.freeze({ toJSON: () => null });

// A stream can be read only once, but may be put on `ctx` again inside another Reply.
const converted = new WeakMap<object, Readable>();
const watchedFor = new WeakMap<Stream, KoaContext>();

/** A response's body in a form that both Koa 2 and Koa 3 send as it is meant. */
export function toKoaBody({ body, payload }: Answer): unknown {
  if (payload === undefined) return undefined;
  // Upstream middleware expects to find data as data, not as JSON text.
  if (typeof payload === 'string') return body ?? JSON_NULL;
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

function toByteStream(stream: AsyncIterable<unknown>): Readable {
  if (stream instanceof Readable && !stream.readableObjectMode) return stream;
  const source = openSource(stream);
  // As a byte stream, a chunk that is neither a string nor bytes fails the stream and not the process.
  return new Readable({
    read() {
      source
        .next()
        .then(({ done, value }) => this.push(done ? null : (value ?? toBytes(value))))
        .catch((error) => this.destroy(error));
    },
    destroy(error, callback) {
      source.close();
      callback(error);
    },
  });
}
