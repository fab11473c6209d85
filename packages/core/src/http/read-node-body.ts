import { isPlainObject } from '../base/values.js';
import { alreadyRead, brokeOff, joinChunks, tooLarge } from '../serve/body/limit.js';
import { parseBody } from '../serve/body/parse.js';
import type { NodeRequest, NodeResponse } from './message.js';

/** How long a client may go on sending a body that was rejected, before its connection is closed. */
const LINGER_MS = 5000;

/**
 * Reads and parses the body of a Node request, and puts its bytes on `ctx`. `parsed` is what a
 * body parser has left, and is used if there is any. Gives `undefined` if there is no body.
 */
export function readNodeBody(
  ctx: { req: NodeRequest; res: NodeResponse; rawBody?: unknown },
  limit: number,
  parsed: unknown,
): Promise<unknown> | undefined {
  const { req, res } = ctx;
  // Some parsers leave `{}` for a body that they skip.
  const isEmpty =
    parsed === undefined || (isPlainObject(parsed) && Object.keys(parsed).length === 0);
  if (!isEmpty) return Promise.resolve(parsed);
  if (!mayHaveBody(req)) return undefined;
  if (req.readableDidRead) return parsed ? Promise.resolve(parsed) : Promise.reject(alreadyRead());
  if (req.readableEnded) return undefined;
  return new Promise((resolve, reject) => {
    const { headers } = req;
    let chunks: Uint8Array[] = [];
    let size = 0;
    const stop = (): void => {
      chunks = [];
      req.off('data', onData);
      req.off('end', onEnd);
      linger(req);
      reject(tooLarge(limit));
    };
    const onData = (chunk: Uint8Array): void => {
      size += chunk.length;
      if (size > limit) stop();
      else chunks.push(chunk);
    };
    const onEnd = (): void => {
      // On HTTP/2, a request that is cut off ends like any other.
      if (req.aborted) return void reject(brokeOff());
      const bytes = joinChunks(chunks, size);
      ctx.rawBody = bytes;
      try {
        resolve(
          bytes &&
            parseBody(
              bytes,
              headers['content-type'] as string,
              headers['content-encoding'] as string,
            ),
        );
      } catch (error) {
        reject(error);
      }
    };
    if (req.destroyed) throw brokeOff();
    // The header only lets us reject sooner: it may be missing.
    if (Number(headers['content-length']) > limit) return void stop();
    req.on('data', onData);
    req.on('end', onEnd);
    req.on('close', () => {
      if (!req.readableEnded) reject(brokeOff());
    });
    req.resume();
    if (headers.expect !== undefined) inviteBody(req, res);
  });
}

function mayHaveBody({ method, headers, httpVersionMajor }: NodeRequest): boolean {
  if (method === 'GET' || method === 'HEAD') return false;
  const length = headers['content-length'];
  return length === undefined
    ? httpVersionMajor > 1 || 'transfer-encoding' in headers
    : length !== '0';
}

/** Closing at once could make a client that is still sending lose the response. */
function linger(req: NodeRequest): void {
  const timer: unknown = setTimeout(() => req.socket.destroy(), LINGER_MS);
  (timer as { unref(): void }).unref();
  for (const event of ['end', 'close']) req.on(event, () => clearTimeout(timer as number));
  req.resume();
}

/** Node sends `100 Continue` by itself, unless the server has a `checkContinue` listener. */
function inviteBody(req: NodeRequest, res: NodeResponse): void {
  const { server } = req.socket as { server?: { listenerCount(event: string): number } };
  if (server?.listenerCount('checkContinue') && !('_sent100' in res && res._sent100))
    res.writeContinue();
}
