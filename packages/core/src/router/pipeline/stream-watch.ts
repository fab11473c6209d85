import {
  discard,
  isNodeStream,
  isStream,
  type NodeStream,
  type Stream,
} from '../../base/streams.js';

// Registered, so that an adapter can release what the router of another copy of core has watched.
const WATCHES: unique symbol = Symbol.for('one-track.streams');

type Holder = { [WATCHES]?: StreamWatch[]; req?: unknown };
type Iterator = Record<'next' | 'return', ((...args: unknown[]) => unknown) | undefined>;

/** An iterator that comes by a second time is shared between requests, and is left alone. */
const followed = new WeakSet<Stream>();

/** The streams that the steps of one pipeline have returned, so that none is left open. */
export class StreamWatch {
  readonly #streams = new Set<Stream>();
  readonly #startedIterators = new Set<Stream>();
  readonly #initial: readonly unknown[];
  /** An error that no step was listening for. Without this watch it would end the process. */
  #failure: Error | undefined;

  /** `initial` holds the arguments that the pipeline began with. */
  constructor(initial: readonly unknown[]) {
    this.#initial = initial;
    const ctx = initial[3] as Holder | undefined;
    if (typeof ctx !== 'object' || !ctx || !Object.isExtensible(ctx)) return;
    if (!ctx[WATCHES]) Object.defineProperty(ctx, WATCHES, { value: [], configurable: true });
    ctx[WATCHES]?.push(this);
  }

  /** Watches a stream. The request's own streams, and iterables that hold nothing open, are skipped. */
  add(stream: Stream): void {
    const initial = this.#initial;
    const isRequest =
      initial.includes(stream) || stream === (initial[3] as Holder | undefined)?.req;
    if (isRequest || this.#streams.has(stream) || followed.has(stream)) return;
    if (isNodeStream(stream)) this.#listenTo(stream);
    else if ('next' in stream) this.#follow(stream);
    else if (!(stream instanceof ReadableStream)) return;
    this.#streams.add(stream);
  }

  /** Notes the pipeline's result, so that it fails if a stream that may feed it does. */
  addResult(body: unknown): void {
    if (isStream(body) && isNodeStream(body) && this.#streams.size > 0) this.add(body);
  }

  /** Closes the streams that nobody reads. With `alsoRead`, also those that only fed the response. */
  close(alsoRead: boolean): void {
    for (const stream of this.#streams) {
      const isRead = isNodeStream(stream)
        ? stream.readableFlowing !== null
        : this.#startedIterators.has(stream);
      // A duplex stream with a reader may be a connection that other requests share.
      if (!isRead || (alsoRead && !stream.writable)) discard(stream);
    }
    this.#streams.clear();
  }

  #listenTo(stream: Stream & NodeStream): void {
    const onError = (error: Error): void => {
      if (stream.listenerCount('error') > 1) return;
      // `pipe` does not pass an error on, so a stream that this one feeds would never end.
      this.#failure = error;
      const streams = [...this.#streams];
      for (const later of streams.slice(streams.indexOf(stream) + 1)) later.destroy?.(error);
    };
    stream.on('error', onError);
    if (this.#failure) stream.destroy(this.#failure);
  }

  /**
   * Notes when an iterator is first read, and makes it run in today's asynchronous context. A
   * generator otherwise runs in that of its reader, and loses what AsyncLocalStorage held for it.
   */
  #follow(stream: Stream): void {
    followed.add(stream);
    const calls: (() => void)[] = [];
    let wake: () => void;
    // After an `await`, a function goes on in the context in which it began.
    (async () => {
      for (;;) {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
        for (const call of calls.splice(0)) call();
      }
    })();
    for (const name of ['next', 'return'] as const) {
      const method = (stream as unknown as Iterator)[name];
      if (typeof method !== 'function') continue;
      const value = (...args: unknown[]): Promise<unknown> =>
        new Promise((resolve) => {
          this.#startedIterators.add(stream);
          calls.push(() => resolve((async () => method.apply(stream, args))()));
          wake();
        });
      Reflect.defineProperty(stream, name, { value, configurable: true, writable: true });
    }
  }
}

/** Closes what a request's steps returned and is not being sent. See `StreamWatch.close`. */
export function releaseStreams(ctx: object, alsoRead: boolean): void {
  const watches = (ctx as Holder)[WATCHES];
  if (watches) for (const watch of watches.splice(0)) watch.close(alsoRead);
}
