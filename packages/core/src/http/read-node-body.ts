import { isPlainObject } from '../base/values.js';
import { alreadyRead, type Bytes, brokeOff, joinChunks, tooLarge } from '../serve/body/limit.js';
import { bodyKind, parseBody } from '../serve/body/parse.js';
import type { LimitFor } from './http-exchange.js';
import type { NodeRequest, NodeResponse } from './message.js';

/** How long a client may go on sending a body that was rejected, before its connection is closed. */
const LINGER_MS = 5000;

/** What serverless hosts put on a request. Google's functions-framework adds an `executionId`. */
type Preloaded = { body?: unknown; rawBody?: unknown; executionId?: unknown };

type Holder = Parameters<LimitFor>[0] & { req: NodeRequest; res: NodeResponse; rawBody?: unknown };

/**
 * Reads and parses the body of a Node request, and puts its bytes on `ctx`. What a body parser has
 * left on `req`, or `given`, is used if there is any. Gives `undefined` if there is no body.
 */
export function readNodeBody(
  ctx: Holder,
  limitFor: LimitFor,
  _headers: unknown,
  given: unknown,
): Promise<unknown> | undefined {
  const { req, res } = ctx;
  const { body, rawBody, executionId } = req as Preloaded;
  const parsed = given === undefined ? body : given;
  if (rawBody instanceof Uint8Array) ctx.rawBody ??= rawBody;
  // These bytes are the host's, and not those of a raw parser that the application chose.
  if (
    body instanceof Uint8Array &&
    parsed === body &&
    (!req.readableDidRead || (executionId && body === rawBody))
  )
    return mayHaveBody(req) && body.length > 0
      ? parsePreloaded(ctx, body, limitFor(ctx))
      : undefined;
  // Some parsers leave `{}` for a body that they skip.
  const isEmpty =
    parsed === undefined || (isPlainObject(parsed) && Object.keys(parsed).length === 0);
  if (typeof parsed === 'string') checkUndamaged(parsed, req.headers['content-type']);
  if (!isEmpty) return Promise.resolve(parsed);
  if (!mayHaveBody(req)) return undefined;
  if (req.readableDidRead) return parsed ? Promise.resolve(parsed) : Promise.reject(alreadyRead());
  if (req.readableEnded) return undefined;
  return new Promise((resolve, reject) => {
    const { headers } = req;
    const limit = limitFor(ctx);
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
      try {
        resolve(parse(ctx, joinChunks(chunks, size)));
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

function parse(ctx: Holder, bytes: Bytes | undefined): unknown {
  const headers = ctx.req.headers as Record<string, string>;
  ctx.rawBody = bytes;
  return bytes && parseBody(bytes, headers['content-type'], headers['content-encoding']);
}

async function parsePreloaded(ctx: Holder, bytes: Uint8Array, limit: number): Promise<unknown> {
  if (bytes.length > limit) throw tooLarge(limit);
  return parse(ctx, bytes as Bytes);
}

/** A parser that reads every type as UTF-8 has destroyed files and other bytes. */
function checkUndamaged(text: string, contentType: unknown): void {
  const kind = bodyKind(contentType);
  if (kind !== 'multipart' && (kind !== 'bytes' || !text.includes('\ufffd'))) return;
  throw new TypeError(
    'The host has read this binary or multipart body as text. Turn its body parser off for this ' +
      'route: in a Next.js API route, export const config = { api: { bodyParser: false } }',
  );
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
