import { alreadyRead, brokeOff, joinChunks, tooLarge } from 'one-track/internal';

/** A request's body, or `undefined` if it is empty. Stops with a 413 as soon as it is too large. */
export async function readBytes(
  request: Request,
  limit: number,
): Promise<Uint8Array<ArrayBuffer> | undefined> {
  if (request.bodyUsed) throw alreadyRead();
  const reader = request.body?.getReader();
  if (!reader) return undefined;
  const checkSize = (size: number): void => {
    if (!(size > limit)) return;
    reader.cancel().catch(() => {});
    throw tooLarge(limit);
  };

  // The header only lets us reject sooner: it may be missing or untrue.
  checkSize(Number(request.headers.get('content-length')));
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (;;) {
    const { done, value } = await reader.read().catch((cause) => Promise.reject(brokeOff(cause)));
    if (done) return joinChunks(chunks, size);
    size += value.length;
    checkSize(size);
    chunks.push(value);
  }
}
