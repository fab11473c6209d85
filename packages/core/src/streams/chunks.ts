const encoder = new TextEncoder();

/** A stream's chunk as bytes. Throws for one that is neither a string nor bytes. */
export function toBytes(chunk: unknown): Uint8Array {
  if (typeof chunk === 'string') return encoder.encode(chunk);
  if (chunk instanceof Uint8Array) return chunk;
  throw new TypeError(`A stream must give text or bytes, not a value of type ${typeof chunk}`);
}
