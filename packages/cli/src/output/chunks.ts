import type { Answer } from 'one-track';

/** A payload's bytes, piece by piece. Leaving the loop early closes a stream. */
export async function* chunksOf(
  payload: NonNullable<Answer['payload']>,
): AsyncGenerator<Uint8Array> {
  const isWhole = typeof payload === 'string' || payload instanceof Uint8Array;
  for await (const chunk of isWhole ? [payload] : payload) {
    if (typeof chunk === 'string') yield Buffer.from(chunk);
    else if (chunk instanceof Uint8Array) yield chunk;
    else
      throw new TypeError(`A stream must give text or bytes, not a value of type ${typeof chunk}`);
  }
}

/** The payload, if it is the JSON that core made of a value. */
export function jsonOf({ body, payload }: Answer): string | undefined {
  return typeof payload === 'string' && typeof body !== 'string' ? payload : undefined;
}
