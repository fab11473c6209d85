import { RouteError } from 'one-track';
import type { Outgoing } from './request.js';
import type { ReceivedEvent } from './types.js';

// A route that lets the error through sends its headers. These belong to the other server's
// connection, encoding, cookies and CORS policy.
const NOT_PASSED_ON =
  /^(connection|keep-alive|date|set-cookie|access-control-.*|content-length|.*-encoding)$/;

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
  const { code, message, details, ...others } = Object(body);
  const text = typeof message === 'string' ? message : undefined;
  throw new RouteError(status > 599 ? 502 : status, text, {
    details,
    headers: [...headers].filter(([name]) => !NOT_PASSED_ON.test(name)),
    // The error has a `body` only if that is not `{ code, message, details }`.
    body: code === status && text && Object.keys(others).length === 0 ? undefined : body,
  });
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

/** The error for a request that could not be sent (503) or whose response is unreadable (502). */
export function failure(code: 502 | 503, cause: unknown, signal: AbortSignal | undefined): unknown {
  return signal?.aborted ? signal.reason : new RouteError(code, `${cause}`, { cause });
}

/** The server-sent events in a body. Leaving the loop closes the connection. */
export async function* readEvents(
  body: ReadableStream<Uint8Array>,
  signal: AbortSignal | undefined,
): AsyncGenerator<ReceivedEvent> {
  const reader = body.getReader();
  const decoder = new TextDecoder();
  let unfinished = '';
  let last = '';
  let fields: Record<string, string | undefined> = {};
  try {
    for (;;) {
      const { done, value } = await reader.read();
      if (done) return;
      const chunk = decoder.decode(value, { stream: true });
      // A CR ends its line at once, so the LF of a CRLF may be left over for the next chunk.
      const start = last + chunk[0] === '\r\n' ? 1 : 0;
      last = chunk.at(-1) ?? last;
      // Only the new text is split, so that a long line is not searched again for each chunk.
      const lines = chunk.slice(start).split(/\r\n?|\n/);
      lines[0] = unfinished + lines[0];
      unfinished = lines.pop() as string;
      for (const line of lines) {
        const { event, id, data: text } = fields;
        const [, name, rest] = /^(data|event|id)(?:: ?|$)(.*)/s.exec(line) ?? [];
        if (name) fields[name] = name === 'data' && text !== undefined ? `${text}\n${rest}` : rest;
        if (line) continue;
        fields = { id };
        signal?.throwIfAborted();
        if (text !== undefined) yield { event: event || 'message', id, text, data: parse(text) };
      }
    }
  } catch (cause) {
    throw failure(502, cause, signal);
  } finally {
    reader.cancel().catch(() => {});
  }
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
