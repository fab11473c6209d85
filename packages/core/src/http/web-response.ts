import { toHeadersInit } from '../base/headers.js';
import { isStream, toWebStream } from '../base/streams.js';
import type { Answer } from '../serve/response/answer.js';
import { chunksOf } from '../serve/streams/chunks.js';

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
