/** What can make the signal of a request, such as an AbortController. */
type SignalSource = Readonly<{ signal: AbortSignal }>;

/**
 * Gives a request for `respond` a `signal` that is only made if a handler reads it. A getter in an
 * object literal would do the same, but costs more than the rest of a request.
 */
export class LazySignal {
  readonly #source: SignalSource;

  constructor(source: SignalSource) {
    this.#source = source;
  }

  get signal(): AbortSignal {
    return this.#source.signal;
  }
}
