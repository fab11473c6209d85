import type { Answer } from 'one-track';
import { toBytes } from 'one-track/internal';

/** A payload's bytes, piece by piece. Leaving the loop early closes a stream. */
export async function* chunksOf(
  payload: NonNullable<Answer['payload']>,
): AsyncGenerator<Uint8Array> {
  const isWhole = typeof payload === 'string' || payload instanceof Uint8Array;
  for await (const chunk of isWhole ? [payload] : payload) yield toBytes(chunk);
}

/** The payload, if it is the JSON that core made of a value. */
export function jsonOf({ body, payload }: Answer): string | undefined {
  return typeof payload === 'string' && typeof body !== 'string' ? payload : undefined;
}
