import { openSource, toBytes } from 'one-track/internal';

/** How a streamed response came to its end. */
export interface StreamListener {
  onEnd(): void;
  onCancel(): void;
  onError(error: unknown): void;
}

/** Any stream of strings or bytes as a web stream, read only as fast as the client takes it. */
export function toByteStream(
  stream: AsyncIterable<unknown>,
  listener: StreamListener,
): ReadableStream<Uint8Array> {
  const source = openSource(stream);
  let isCancelled = false;
  return new ReadableStream({
    async pull(controller) {
      try {
        const { done, value } = await source.next();
        if (!done) return controller.enqueue(toBytes(value));
        controller.close();
        listener.onEnd();
      } catch (error) {
        if (isCancelled) return;
        controller.error(error);
        listener.onError(error);
        source.close();
      }
    },
    cancel() {
      isCancelled = true;
      source.close();
      listener.onCancel();
    },
  });
}
