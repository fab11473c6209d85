import {
  ignore,
  isNodeStream,
  type NodeStream,
  openSource,
  type Source,
  type Stream,
  toIterable,
  toWebStream,
} from '../../base/streams.js';
import { endsWithin } from '../../base/wait.js';

/** How long a response waits for its stream's first chunk before the status is sent anyway. */
const FIRST_CHUNK_WAIT_MS = 1000;

/** Whether a content type is that of server-sent events, whose headers are sent at once. */
export function isEventStream(contentType: unknown): boolean {
  return /^text\/event-stream/i.test(String(contentType));
}

/** How a stream came to be done with: read to its end, failed, or closed by its reader. */
export interface StreamEnd {
  isComplete: boolean;
  error?: unknown;
}

/**
 * Starts a stream, and gives one of the same kind to send in its place. With `wait`, it rejects if
 * the stream fails before its first chunk.
 */
export async function startStream<Chunk>(
  stream: Stream<Chunk>,
  wait: boolean,
): Promise<{ stream: Stream<Chunk>; ended: Promise<StreamEnd> }> {
  let end: (how: StreamEnd) => void = ignore;
  const ended = new Promise<StreamEnd>((resolve) => {
    end = resolve;
  });
  if (isNodeStream(stream)) {
    stream.on('close', () => {
      // Leaving a `for await` loop destroys a stream with an AbortError.
      const error = stream.errored?.name === 'AbortError' ? null : stream.errored;
      end({ isComplete: stream.readableEnded, error: error ?? undefined });
    });
    if (wait) await whenReadable(stream);
    return { stream, ended };
  }
  const source = openSource(stream);
  const close = (how: StreamEnd = { isComplete: false }): void => {
    source.close();
    end(how);
  };
  const read: Source<Chunk>['next'] = async () => {
    try {
      const result = await source.next();
      if (result.done) close({ isComplete: true });
      return result;
    } catch (error) {
      close({ isComplete: false, error });
      throw error;
    }
  };
  let first: ReturnType<typeof read> | undefined = read();
  first.catch(ignore);
  if (wait) await endsWithin(FIRST_CHUNK_WAIT_MS, first);
  const next: typeof read = () => {
    const result = first ?? read();
    first = undefined;
    return result;
  };
  const started = { next, close: () => close() };
  const sent = stream instanceof ReadableStream ? toWebStream(started) : toIterable(started);
  return { stream: sent, ended };
}

/** Waits for a Node stream's first chunk or its end, without taking the chunk. Rejects if it fails. */
async function whenReadable(stream: NodeStream): Promise<void> {
  stream.on('error', ignore);
  // Listening would make a flowing stream drop its first chunks before they can be sent.
  if (!stream.destroyed && stream.readableLength === 0 && !stream.readableFlowing) {
    const events = ['readable', 'end', 'error', 'close'];
    let wake: () => void = ignore;
    const woken = new Promise<void>((resolve) => {
      wake = resolve;
    });
    for (const event of events) stream.on(event, wake);
    await endsWithin(FIRST_CHUNK_WAIT_MS, woken);
    for (const event of events) stream.off(event, wake);
  }
  if (stream.errored) throw stream.errored;
  if (stream.destroyed && !stream.readableEnded)
    throw new Error('The stream of a response was closed before its first chunk');
}
