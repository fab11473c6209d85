import type { Rule } from '../../base/options.js';
import { RouteError } from '../../base/route-error.js';

/** Bytes in memory that is not shared, as a `File` needs them. */
export type Bytes = Uint8Array<ArrayBuffer>;

/** The most bytes that a request body may have, unless the option `bodyLimit` says otherwise. */
export const DEFAULT_BODY_LIMIT = 1024 * 1024;

/** The rule for the option `bodyLimit`. */
export const BODY_LIMIT: Rule = {
  is: 'a number of bytes, 0 or more',
  accepts: (value) => typeof value === 'number' && value >= 0,
};

/** The error for a body that is past the limit. */
export function tooLarge(limit: number): RouteError {
  return new RouteError(413, `The body is larger than ${limit} bytes`);
}

/** The error for a body whose client disconnected midway. */
export function brokeOff(cause?: unknown): RouteError {
  return new RouteError(400, 'The body broke off before its end', { cause });
}

/** The error for a body that something else has taken. */
export function alreadyRead(): TypeError {
  return new TypeError(
    "The request's body has already been read. Let the adapter read it, or read a request.clone()",
  );
}

/** A body's chunks in one piece, or `undefined` if it is empty. */
export function joinChunks(chunks: readonly Uint8Array[], size: number): Bytes | undefined {
  if (size === 0) return undefined;
  if (chunks.length === 1) return chunks[0] as Bytes;
  const bytes = new Uint8Array(size);
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}
