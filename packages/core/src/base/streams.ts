/** A Node stream, a web stream or any other async iterable. */
export type Stream<Chunk = unknown> = AsyncIterable<Chunk> & Partial<NodeStream>;

/** What is used of a Node stream. Core has no Node types. */
export interface NodeStream {
  readonly readableFlowing: boolean | null;
  readonly readableObjectMode: boolean;
  readonly readableLength: number;
  readonly readableEnded: boolean;
  readonly destroyed: boolean;
  readonly errored: Error | null;
  readonly writable?: boolean;
  on(event: string, listener: (error: Error) => void): unknown;
  off(event: string, listener: (error: Error) => void): unknown;
  listenerCount(event: string): number;
  destroy(error?: Error): unknown;
}

/** A stream that is open for reading. */
export interface Source<Chunk = unknown> {
  next(): Promise<IteratorResult<Chunk, unknown>>;
  /** Does not wait for the next chunk, and never throws. */
  close(): void;
}

/** Does nothing, for an outcome that nobody is left to hear of. */
export function ignore(): void {}

/** Whether a value is a stream of any kind. */
// biome-ignore lint/suspicious/noExplicitAny: it must narrow a union with streams of any chunk
export function isStream(value: unknown): value is AsyncIterable<any> {
  // Reading the property is cheaper than `in`, and every step's result is tested.
  return (
    typeof value === 'object' && (value as Stream | null)?.[Symbol.asyncIterator] !== undefined
  );
}

/** Whether a stream is one of Node's. */
export function isNodeStream(stream: Stream): stream is Stream & NodeStream {
  return 'readableFlowing' in stream;
}

/** Opens any stream. An iterator's `return` waits for a chunk, so a stream is closed by its own means. */
export function openSource<Chunk>(stream: Stream<Chunk>): Source<Chunk> {
  if (stream instanceof ReadableStream) {
    const reader = stream.getReader();
    return { next: () => reader.read(), close: () => void reader.cancel().catch(ignore) };
  }
  // An error before the first read would otherwise bring the process down.
  if (stream.destroy) stream.on?.('error', ignore);
  const iterator = stream[Symbol.asyncIterator]();
  const close = async (): Promise<unknown> =>
    stream.destroy ? stream.destroy() : iterator.return?.();
  return { next: async () => iterator.next(), close: () => void close().catch(ignore) };
}

/** A source as an async iterable, whose `return` closes it without waiting for a chunk. */
export function toIterable<Chunk>({ next, close }: Source<Chunk>): AsyncIterableIterator<Chunk> {
  return {
    next,
    async return() {
      close();
      return { done: true, value: undefined };
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}

/** A source as a web stream, which reads `ahead` chunks before they are asked for. */
export function toWebStream<Chunk>(
  { next, close }: Source<Chunk>,
  ahead = 0,
): ReadableStream<Chunk> {
  async function pull(controller: ReadableStreamDefaultController<Chunk>): Promise<void> {
    const result = await next();
    if (result.done) controller.close();
    else controller.enqueue(result.value);
  }
  return new ReadableStream({ pull, cancel: close }, { highWaterMark: ahead });
}

/** Closes a stream that will not be sent, so that its file or socket is not left open. */
export function discard(body: unknown): void {
  if (!isStream(body)) return;
  try {
    openSource(body).close();
  } catch {
    // A locked stream is its reader's to close.
  }
}

const encoder = new TextEncoder();

/** A stream's chunk as bytes. Throws for one that is neither a string nor bytes. */
export function toBytes(chunk: unknown): Uint8Array {
  if (typeof chunk === 'string') return encoder.encode(chunk);
  if (chunk instanceof Uint8Array) return chunk;
  const message = `A stream must give text or bytes, not a value of type ${typeof chunk}`;
  throw Object.assign(new TypeError(message), { code: 'ERR_INVALID_ARG_TYPE' });
}
