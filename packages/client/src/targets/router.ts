import type { Answer, AnyRouteManager } from 'one-track';
import {
  chunksOf,
  disconnectReason,
  isStream,
  parseBody,
  RequestContext,
  reportBrokenStream,
  serveHttp,
} from 'one-track/internal';
import type { Send } from '../client.js';
import type { Outgoing } from '../request/prepare.js';
import { readResponse } from '../response/read.js';
import { toResponse, untilAborted } from './answer.js';

/** Runs requests in this process. Both bodies are serialized, so a test sees what HTTP would deliver. */
export function routerTarget(router: AnyRouteManager): Send {
  return async (request) =>
    readResponse(await untilAborted(serve(router, request), request.signal), request);
}

async function serve(router: AnyRouteManager, request: Outgoing): Promise<Response> {
  const { method, path, signal } = request;
  const connection = new AbortController();
  const disconnect = (): void => connection.abort(disconnectReason());
  const finish = (): void => signal?.removeEventListener('abort', disconnect);
  signal?.addEventListener('abort', disconnect);

  const [headers, rawBody] = await toBytes(request);
  const ctx = Object.assign(new RequestContext(method, path), {
    signal: connection.signal,
    rawBody,
  });
  const readBody = async (): Promise<unknown> =>
    rawBody && parseBody(rawBody, headers['content-type'], headers['content-encoding']);
  const server = { router, cors: undefined, readBody };
  const answer = (await serveHttp(server, ctx, headers, false)) as Answer;
  if (!isStream(answer.payload)) {
    finish();
    return toResponse(answer, answer.payload);
  }

  const chunks = chunksOf(answer.payload, connection.signal);
  const stream = new ReadableStream<Uint8Array>({
    async pull(controller) {
      try {
        const { done, value } = await chunks.next();
        if (!done) return controller.enqueue(value);
        finish();
        controller.close();
      } catch (error) {
        if (!connection.signal.aborted) reportBrokenStream(error, ctx, {});
        disconnect();
        throw error;
      }
    },
    cancel: disconnect,
  });
  // A generator that waits to be read would not notice the signal.
  connection.signal.addEventListener('abort', () => {
    finish();
    chunks.next().catch(() => {});
  });
  return toResponse(answer, stream);
}

/** The headers and body as a server would receive them. */
async function toBytes({
  method,
  headers,
  payload,
}: Outgoing): Promise<[Outgoing['headers'], Uint8Array<ArrayBuffer> | undefined]> {
  // `fetch` rejects this too, so it must not pass in a test.
  if (payload !== undefined && (method === 'GET' || method === 'HEAD'))
    throw new TypeError(`A ${method} request cannot have a body. Send the values as the query`);
  const message = new Response(payload, { headers });
  const sent = Object.fromEntries(message.headers);
  const bytes = new Uint8Array(await message.arrayBuffer());
  if (payload !== undefined) sent['content-length'] = String(bytes.length);
  return [sent, bytes.length > 0 ? bytes : undefined];
}
