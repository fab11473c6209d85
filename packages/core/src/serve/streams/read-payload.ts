// For transports that consume a response in the same process: the command line and MCP.

import { openSource, toBytes } from '../../base/streams.js';
import type { Payload } from '../response/payload.js';

/** A payload's bytes, chunk by chunk. Aborting, or leaving the loop early, closes a stream. */
export async function* chunksOf(
  payload: NonNullable<Payload>,
  signal: AbortSignal,
): AsyncGenerator<Uint8Array> {
  if (typeof payload === 'string' || payload instanceof Uint8Array) return yield toBytes(payload);
  const source = openSource(payload);
  let stopWaiting: ((reason: unknown) => void) | undefined;
  const onAbort = (): void => stopWaiting?.(signal.reason);
  signal.addEventListener('abort', onAbort);
  try {
    for (;;) {
      signal.throwIfAborted();
      const { done, value } = await new Promise<IteratorResult<unknown>>((resolve, reject) => {
        stopWaiting = reject;
        source.next().then(resolve, reject);
      });
      if (done) return;
      yield toBytes(value);
    }
  } finally {
    signal.removeEventListener('abort', onAbort);
    source.close();
  }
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
