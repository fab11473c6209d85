import { RouteError } from 'one-track';

/** A request's body, or `undefined` if it is empty. Stops with a 413 as soon as it is too large. */
export async function readBytes(
  request: Request,
  limit: number,
): Promise<Uint8Array<ArrayBuffer> | undefined> {
  if (request.bodyUsed) {
    throw new TypeError("The request's body has already been read. Read a request.clone() instead");
  }
  const reader = request.body?.getReader();
  if (!reader) return undefined;
  const checkSize = (size: number): void => {
    if (!(size > limit)) return;
    reader.cancel().catch(() => {});
    throw new RouteError(413, `The body is larger than ${limit} bytes`);
  };

  // The header only lets us refuse sooner: it may be missing or untrue.
  checkSize(Number(request.headers.get('content-length')));
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (;;) {
    const { done, value } = await reader.read().catch(brokeOff);
    if (done) return size === 0 ? undefined : join(chunks, size);
    size += value.length;
    checkSize(size);
    chunks.push(value);
  }
}

function brokeOff(cause: unknown): never {
  throw new RouteError(400, 'The body broke off before its end', { cause });
}

function join(chunks: readonly Uint8Array[], size: number): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(size);
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}
