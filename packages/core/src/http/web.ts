import { toHeadersInit } from '../base/headers.js';
import { isStream, toWebStream } from '../base/streams.js';
import type { AnyRouteManager } from '../router/route-manager.js';
import type { CallArgs, Context } from '../router/types/route.js';
import { alreadyRead, type Bytes, brokeOff, joinChunks, tooLarge } from '../serve/body/limit.js';
import { parseBody } from '../serve/body/parse.js';
import type { Answer } from '../serve/response/answer.js';
import { chunksOf } from '../serve/streams/chunks.js';
import { type HttpOptions, type HttpServer, httpSettings, type LimitFor } from './http-exchange.js';

/** A response as a web Response. `exchange` is told if its stream fails while it is read. */
export function toWebResponse(
  { status, headers, payload }: Pick<Answer, 'status' | 'headers' | 'payload'>,
  exchange?: { reportBroken(error: unknown): void },
): Response {
  const init = { status, headers: toHeadersInit(headers) };
  if (!isStream(payload)) return new Response((payload as BodyInit | undefined) ?? null, init);
  const cancellation = new AbortController();
  const chunks = chunksOf(payload, cancellation.signal);
  const next = (): ReturnType<typeof chunks.next> =>
    chunks.next().catch((error) => {
      if (!cancellation.signal.aborted) exchange?.reportBroken(error);
      throw error;
    });
  return new Response(toWebStream({ next, close: () => cancellation.abort() }, 1), init);
}

type WebContext = Context & { request: Request; env?: unknown };

/** `httpSettings` for a host of web Requests. */
export function webSettings<Ctx extends WebContext>(
  owner: string,
  router: AnyRouteManager,
  options: HttpOptions<Ctx>,
): HttpServer<Ctx> {
  return httpSettings(owner, router, options, readWebBody);
}

/** Reads and parses the body of a web Request, and puts its bytes on `ctx`. */
function readWebBody(
  ctx: WebContext,
  limitFor: LimitFor,
  given: CallArgs[0],
): Promise<unknown> | undefined {
  const headers = given as Record<string, string>;
  if (ctx.method === 'GET' || ctx.method === 'HEAD' || hasNoBody(ctx, headers)) return undefined;
  return readBytes(ctx.request, headers, limitFor(ctx)).then((bytes) => {
    ctx.rawBody = bytes;
    return bytes && parseBody(bytes, headers['content-type'], headers['content-encoding']);
  });
}

/** Asking a server's own Request for its `body` would make a stream, which costs more than the request. */
function hasNoBody({ request, env }: WebContext, headers: Record<string, string>): boolean {
  if (!readsFromSocket(request)) return request.body === null;
  if ('transfer-encoding' in headers) return false;
  const length = headers['content-length'];
  // Only HTTP/2 can send a body without either header.
  return length === undefined ? Object(env).incoming?.httpVersionMajor === 1 : length === '0';
}

/** A request's body, or `undefined` if it is empty. Stops with a 413 as soon as it is too large. */
function readBytes(
  request: Request,
  headers: Record<string, string>,
  limit: number,
): Promise<Bytes | undefined> {
  if (request.bodyUsed) throw alreadyRead();
  const length = Number(headers['content-length']);
  if (!(length <= limit) || 'transfer-encoding' in headers || !readsFromSocket(request))
    return readStream(request, length, limit);
  return request.arrayBuffer().then(
    (buffer) => {
      if (buffer.byteLength > limit) throw tooLarge(limit);
      return buffer.byteLength > 0 ? new Uint8Array(buffer) : undefined;
    },
    (cause) => Promise.reject(brokeOff(cause)),
  );
}

/**
 * Whether a server has made this Request with a reader of its own, as @hono/node-server does. Its
 * `body` is then slow to make, and HTTP holds it to its Content-Length. In a Request that was built
 * by hand, that header may be untrue.
 */
function readsFromSocket(request: Request): boolean {
  return request.arrayBuffer !== Request.prototype.arrayBuffer && request instanceof Request;
}

async function readStream(
  request: Request,
  announced: number,
  limit: number,
): Promise<Bytes | undefined> {
  const reader = request.body?.getReader();
  if (!reader) return undefined;
  const checkSize = (size: number): void => {
    if (!(size > limit)) return;
    reader.cancel().catch(() => {});
    throw tooLarge(limit);
  };

  // The header only lets us reject sooner: it may be missing or untrue.
  checkSize(announced);
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (;;) {
    const { done, value } = await reader.read().catch((cause) => Promise.reject(brokeOff(cause)));
    if (done) return joinChunks(chunks, size);
    size += value.length;
    checkSize(size);
    chunks.push(value);
  }
}
