import { isStream, openSource, toBytes, toIterable } from '../../base/streams.js';
import type { Payload } from '../response/answer.js';

/**
 * A payload's bytes, chunk by chunk: every transport sends a stream from here. It is read only as
 * fast as it is asked for, and closed at once by an abort, a failure or a loop that ends early.
 * With `length`, it fails if the stream has another number of bytes.
 */
export function chunksOf(
  payload: NonNullable<Payload>,
  signal?: AbortSignal,
  length?: number,
): AsyncIterableIterator<Uint8Array> {
  if (!isStream(payload)) return only(toBytes(payload));
  const source = openSource(payload);
  let stopWaiting: ((reason: unknown) => void) | undefined;
  let size = 0;

  function close(): void {
    signal?.removeEventListener('abort', close);
    if (signal?.aborted) stopWaiting?.(signal.reason);
    source.close();
  }

  async function next(): Promise<IteratorResult<Uint8Array, undefined>> {
    try {
      signal?.throwIfAborted();
      const { done, value } = await new Promise<IteratorResult<unknown>>((resolve, reject) => {
        stopWaiting = reject;
        source.next().then(resolve, reject);
      });
      const bytes = done ? undefined : toBytes(value);
      size += bytes?.length ?? 0;
      if (length !== undefined && (done ? size !== length : size > length)) {
        const found = done ? `only ${size}` : 'more';
        throw new RangeError(
          `The response's Content-Length is ${length}, but its stream has ${found} bytes`,
        );
      }
      if (bytes) return { done: false, value: bytes };
    } catch (error) {
      close();
      throw error;
    }
    close();
    return { done: true, value: undefined };
  }

  signal?.addEventListener('abort', close);
  return toIterable({ next, close });
}

async function* only(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
  yield bytes;
}

/** All chunks of a payload, or `undefined` if they have more than `maxBytes` together. */
export async function readPayload(
  payload: NonNullable<Payload>,
  maxBytes: number,
  signal: AbortSignal,
): Promise<Uint8Array[] | undefined> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunksOf(payload, signal)) {
    size += chunk.length;
    if (size > maxBytes) return undefined;
    chunks.push(chunk);
  }
  return chunks;
}
