import type { Outgoing } from '../request/prepare.js';
import { failure, toRouteError } from './errors.js';
import { readEvents } from './events.js';

/** Resolves to a response's body, or rejects with a RouteError for a 4xx or 5xx, unless `isRaw`. */
export async function readResponse(response: Response, request: Outgoing): Promise<unknown> {
  const { ok, status, headers } = response;
  const { signal } = request;
  const body = await readBody(response, request).catch((cause) => {
    // The status of a failure says more than its broken body would.
    if (status < 400 || signal?.aborted) throw failure(502, cause, signal);
  });
  if (request.isRaw) return { ok, status, headers, body };
  if (status < 400) return body;
  throw toRouteError(response, body);
}

async function readBody(response: Response, { method, signal }: Outgoing): Promise<unknown> {
  const { body, status, headers } = response;
  // Browsers may give an empty stream for these. React Native has no streams, so no `body` at all.
  if (body === null || method === 'HEAD' || [204, 205, 304].includes(status)) return undefined;
  // A download keeps its bytes, whatever its type.
  if (headers.has('content-disposition')) return response.blob();
  const type = headers.get('content-type') ?? '';
  if (/^text\/event-stream/i.test(type))
    return readEvents(body ?? (await response.blob()).stream(), signal);
  if (/[/+]json *(;|$)/i.test(type)) {
    const text = await response.text();
    return text ? JSON.parse(text) : undefined;
  }
  if (/^text\/|[/+]xml *(;|$)/i.test(type)) return response.text();
  const blob = await response.blob();
  return type || blob.size > 0 ? blob : undefined;
}
