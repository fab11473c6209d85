import type { OutgoingHttpHeaders } from 'node:http';
import type { Answer } from 'one-track';
import { chunksOf, discard, HOP_BY_HOP, isStream, type NodeExchange } from 'one-track/internal';
import type { NodeRequestContext } from './context.js';

type Exchange = NodeExchange<NodeRequestContext>;

/** Sends a response. A stream gives a promise, which resolves when it is done with. */
export function write(answer: Answer, exchange: Exchange): Promise<void> | undefined {
  const { req, res, method } = exchange.ctx;
  const { status, payload } = answer;
  if (res.headersSent) {
    // A step has begun the response by itself. After an error, it must not look complete.
    discard(payload);
    if (answer.kind === 'error') exchange.breakOff();
    return undefined;
  }
  try {
    const headers: OutgoingHttpHeaders = answer.headers;
    // HTTP/2 forbids them.
    if (req.httpVersionMajor > 1) for (const name of HOP_BY_HOP) delete headers[name];
    if (isStream(payload)) {
      res.writeHead(status, headers);
      return pipe(payload, exchange);
    }
    if (payload !== undefined) headers['content-length'] = Buffer.byteLength(payload);
    else if (status !== 204 && status !== 304 && method !== 'HEAD') headers['content-length'] = 0;
    // Not chained: on serverless hosts, `writeHead` returns nothing.
    res.writeHead(status, headers);
    res.end(payload);
  } catch (error) {
    discard(payload);
    exchange.reportBroken(error);
    exchange.breakOff();
  }
  return undefined;
}

/** Writes a stream only as fast as the client reads it. */
async function pipe(stream: AsyncIterable<string | Uint8Array>, exchange: Exchange): Promise<void> {
  const { res } = exchange.ctx;
  const disconnected = exchange.createSignal();
  let wake: (() => void) | undefined;
  res.on('drain', () => wake?.());
  disconnected.addEventListener('abort', () => wake?.());
  // If a chunk is ready, the headers have left with it by then.
  const flush = setImmediate(() => res.flushHeaders());
  try {
    for await (const chunk of chunksOf(stream, disconnected)) {
      clearImmediate(flush);
      // A wrapper around `write` may return nothing, and compression holds chunks back until `flush`.
      const isFull = res.write(chunk) === false;
      (res as { flush?(): void }).flush?.();
      if (!isFull || disconnected.aborted) continue;
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }
    res.end();
  } catch (error) {
    if (disconnected.aborted) return;
    exchange.reportBroken(error);
    exchange.breakOff();
  } finally {
    clearImmediate(flush);
  }
}
