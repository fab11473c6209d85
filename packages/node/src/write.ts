import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import type { Answer, AnswerOptions } from 'one-track';
import {
  discard,
  isStream,
  type NodeHeaders,
  onDisconnect,
  openSource,
  reportBrokenStream,
  resetHeaders,
  toBytes,
} from 'one-track/internal';
import type { NodeRequestContext } from './context.js';

/** Headers that add to those which middleware has set, where any other replaces. */
const ADDITIVE = ['set-cookie', 'vary'];

/** HTTP/2 forbids the headers that manage an HTTP/1 connection. */
const HTTP_1_ONLY = [
  'connection',
  'keep-alive',
  'proxy-connection',
  'transfer-encoding',
  'upgrade',
];

/** Sends a response. `upstream` holds the headers that were set before the router got the request. */
export function write(
  answer: Answer,
  ctx: NodeRequestContext,
  upstream: NodeHeaders,
  options: AnswerOptions<NodeRequestContext>,
): void {
  const { res } = ctx;
  const { status, payload } = answer;
  if (res.headersSent) {
    // A step has begun the response by itself. After an error, it must not look complete.
    discard(payload);
    if (answer.kind === 'error' && !res.writableEnded) breakOff(res);
    return;
  }
  try {
    if (answer.kind === 'error') resetHeaders(res, status, upstream);
    const headers: OutgoingHttpHeaders = answer.headers;
    if (answer.kind !== 'value' || headers.vary) mergeHeaders(res, headers);
    if (isStream(payload)) {
      res.writeHead(status, headers);
      pump(payload, res).catch((error) => abort(error, ctx, options));
      return;
    }
    if (payload !== undefined) headers['content-length'] = Buffer.byteLength(payload);
    else if (status !== 204 && status !== 304 && ctx.method !== 'HEAD')
      headers['content-length'] = 0;
    res.writeHead(status, headers).end(payload);
  } catch (error) {
    discard(payload);
    abort(error, ctx, options);
  }
}

function mergeHeaders(res: ServerResponse, headers: OutgoingHttpHeaders): void {
  for (const name of ADDITIVE) {
    const earlier = headers[name] && res.getHeader(name);
    if (earlier) headers[name] = [earlier, headers[name]].flat().map(String);
  }
  if (res.req.httpVersionMajor > 1) for (const name of HTTP_1_ONLY) delete headers[name];
}

/** Writes a stream only as fast as the client reads it, and closes it if the client disconnects. */
async function pump(stream: AsyncIterable<unknown>, res: ServerResponse): Promise<void> {
  const source = openSource(stream);
  let isGone = false;
  let wake: (() => void) | undefined;
  res.on('drain', () => wake?.());
  onDisconnect(res, () => {
    isGone = true;
    source.close();
    wake?.();
  });
  // If a chunk is ready, the headers have left with it by then.
  const flush = setImmediate(() => res.flushHeaders());
  try {
    while (!isGone) {
      const { done, value } = await source.next();
      clearImmediate(flush);
      if (isGone) return;
      if (done) return void res.end();
      if (res.write(toBytes(value))) continue;
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }
  } catch (error) {
    source.close();
    if (!isGone) throw error;
  } finally {
    clearImmediate(flush);
  }
}

function abort(
  error: unknown,
  ctx: NodeRequestContext,
  options: AnswerOptions<NodeRequestContext>,
): void {
  reportBrokenStream(error, ctx, options);
  breakOff(ctx.res);
}

/** Tells the client that a response is incomplete. HTTP/2 only does so when it is given an error. */
function breakOff(res: ServerResponse): void {
  res.destroy(res.req.httpVersionMajor > 1 ? new Error('The response failed') : undefined);
}
