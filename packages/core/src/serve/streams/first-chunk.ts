import {
  ignore,
  isNodeStream,
  type NodeStream,
  openSource,
  type Source,
  type Stream,
} from '../../base/streams.js';

/** How long a response waits for its stream's first chunk before the status is sent anyway. */
const FIRST_CHUNK_WAIT_MS = 1000;

/** Whether a content type is that of server-sent events, whose headers are sent at once. */
export function isEventStream(contentType: unknown): boolean {
  return /^text\/event-stream/i.test(String(contentType));
}

/**
 * Starts a stream, and gives one of the same kind to send in its place. With `wait`, it rejects if
 * the stream fails before its first chunk. `onClose` is called once the stream is done with.
 */
export async function startStream<Chunk>(
  stream: Stream<Chunk>,
  wait: boolean,
  onClose: () => void,
): Promise<Stream<Chunk>> {
  if (isNodeStream(stream)) {
    stream.on('close', onClose);
    if (wait) await whenReadable(stream);
    return stream;
  }
  const source = openSource(stream);
  const close = (): void => {
    source.close();
    onClose();
  };
  const read: Source<Chunk>['next'] = async () => {
    let result: IteratorResult<Chunk, unknown> | undefined;
    try {
      result = await source.next();
      return result;
    } finally {
      if (!result || result.done) close();
    }
  };
  let first: ReturnType<typeof read> | undefined = read();
  first.catch(ignore);
  if (wait) await bounded(first);
  const next: typeof read = () => {
    const result = first ?? read();
    first = undefined;
    return result;
  };
  return stream instanceof ReadableStream
    ? toWebStream({ next, close })
    : toIterable({ next, close });
}

/** Waits for a Node stream's first chunk or its end, without taking the chunk. Rejects if it fails. */
export async function whenReadable(stream: NodeStream): Promise<void> {
  stream.on('error', ignore);
  // Listening would make a flowing stream drop its first chunks before they can be sent.
  if (!stream.destroyed && stream.readableLength === 0 && !stream.readableFlowing) {
    const events = ['readable', 'end', 'error', 'close'];
    let wake: () => void = ignore;
    const woken = new Promise<void>((resolve) => {
      wake = resolve;
    });
    for (const event of events) stream.on(event, wake);
    await bounded(woken);
    for (const event of events) stream.off(event, wake);
  }
  if (stream.errored) throw stream.errored;
  if (stream.destroyed && !stream.readableEnded)
    throw new Error('The stream of a response was closed before its first chunk');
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

function toWebStream<Chunk>({ next, close }: Source<Chunk>): ReadableStream<Chunk> {
  async function pull(controller: ReadableStreamDefaultController<Chunk>): Promise<void> {
    const result = await next();
    if (result.done) controller.close();
    else controller.enqueue(result.value);
  }
  return new ReadableStream({ pull, cancel: close }, { highWaterMark: 0 });
}

function bounded(pending: Promise<unknown>): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, FIRST_CHUNK_WAIT_MS);
    pending.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
