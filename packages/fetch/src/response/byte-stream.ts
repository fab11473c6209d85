import { toBytes } from 'one-track/internal';

interface Source {
  next(): Promise<{ done?: boolean; value?: unknown }>;
  close(): unknown;
}

/** Any stream of text or bytes as a web stream, read only as fast as the client takes it. */
export function toByteStream(
  stream: AsyncIterable<unknown>,
  onBreak: (error: unknown) => void,
): ReadableStream<Uint8Array> {
  const source = open(stream);
  let isOpen = true;
  const close = (): void => {
    isOpen = false;
    // Not awaited: a generator closes only once its pending step has ended.
    (async () => source.close())().catch(onBreak);
  };
  // The default queue reads one chunk ahead. That puts an error listener on a Node stream at once,
  // so that a file which fails to open cannot bring the process down.
  return new ReadableStream({
    async pull(controller) {
      try {
        const { done, value } = await source.next();
        if (done) controller.close();
        else controller.enqueue(toBytes(value));
      } catch (error) {
        if (!isOpen) return;
        controller.error(error);
        onBreak(error);
        close();
      }
    },
    cancel: close,
  });
}

/** An iterator's `return` waits for the next chunk, so a quiet stream is closed by its own means. */
function open(stream: AsyncIterable<unknown> & { destroy?(): void }): Source {
  if (stream instanceof ReadableStream) {
    const reader = stream.getReader();
    // Cancelling a stream that has failed only repeats its error.
    return { next: () => reader.read(), close: () => reader.cancel().catch(() => {}) };
  }
  const iterator = stream[Symbol.asyncIterator]();
  return {
    next: () => iterator.next(),
    close: () => (stream.destroy ? stream.destroy() : iterator.return?.()),
  };
}
