// What the router and NATS targets share: they get an Answer, and have no `fetch` to abort.
import type { Answer } from 'one-track';
import { toHeadersInit } from 'one-track/internal';

/** An Answer as a web Response, so that its body is read as it would be over HTTP. */
export function toResponse({ status, headers }: Answer, body: unknown): Response {
  return new Response(body as BodyInit | undefined, { status, headers: toHeadersInit(headers) });
}

/** Settles as `pending` does, or rejects as soon as the signal is aborted. */
export function untilAborted<Value>(
  pending: Promise<Value>,
  signal: AbortSignal | undefined,
): Promise<Value> {
  if (!signal) return pending;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    pending.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
