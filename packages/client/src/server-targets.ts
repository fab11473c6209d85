import { type Answer, type AnyRouteManager, Reply, resultAnswer } from 'one-track';
import {
  HttpExchange,
  isStream,
  parseBody,
  RequestContext,
  toWebResponse,
} from 'one-track/internal';
import type { Send } from './client.js';
import type { Outgoing } from './request.js';
import { readResponse } from './response.js';
import type { NatsClient } from './types.js';

/** Sends requests as NATS calls. */
export function natsTarget(nats: NatsClient): Send {
  return async (request) => {
    const { method, path, headers, body, signal, isRaw } = request;
    const call = nats[isRaw ? 'findReply' : 'find'](method, path, headers, body);
    const result = await untilAborted(call, signal);
    // Any other result has come through JSON already.
    if (![Reply, Blob, Uint8Array].some((kind) => result instanceof kind)) return result;
    return readResponse(toWebResponse(resultAnswer(result, { method })), request);
  };
}

/** Runs requests in this process. Both bodies are serialized, so a test sees what HTTP would deliver. */
export function routerTarget(router: AnyRouteManager): Send {
  return async (request) =>
    readResponse(await untilAborted(serve(router, request), request.signal), request);
}

async function serve(router: AnyRouteManager, request: Outgoing): Promise<Response> {
  const { method, path, payload, signal } = request;
  // `fetch` rejects this too, so it must not pass in a test.
  if (payload !== undefined && (method === 'GET' || method === 'HEAD'))
    throw new TypeError(`A ${method} request cannot have a body. Send the values as the query`);
  // This gives the headers and the body as a server would receive them.
  const message = new Response(payload, { headers: request.headers });
  const headers = Object.fromEntries(message.headers);
  const bytes = new Uint8Array(await message.arrayBuffer());
  if (payload !== undefined) headers['content-length'] = String(bytes.length);
  const rawBody = bytes.length > 0 ? bytes : undefined;

  const ctx = Object.assign(new RequestContext(method, path), { rawBody, transport: 'http' });
  const readBody = async (): Promise<unknown> =>
    rawBody && parseBody(rawBody, headers['content-type'], headers['content-encoding']);
  const exchange = new HttpExchange({ router, readBody }, ctx, headers, { signal });
  const answer = (await exchange.serve()) as Answer;
  const response = toWebResponse(answer, exchange);
  if (!signal || !isStream(answer.payload)) return response;
  // As with `fetch`, an abort also cancels the body.
  return new Response(response.body?.pipeThrough(new TransformStream(), { signal }), response);
}

/** Settles as `pending` does, or rejects as soon as the signal is aborted, as `fetch` would. */
function untilAborted<Value>(pending: Promise<Value>, signal?: AbortSignal): Promise<Value> {
  if (!signal) return pending;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    pending.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
