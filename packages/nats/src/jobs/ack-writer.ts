import type { Store } from '../store/store.js';

/**
 * Writes acknowledgements, and has the server confirm them. The server handles a consumer's
 * acknowledgements in order, so of those written in one tick only the last needs a response.
 */
export class AckWriter {
  readonly #store: Store;
  #batch: { acknowledgements: [string, string][]; confirmed: Promise<unknown> } | undefined;

  constructor(store: Store) {
    this.#store = store;
  }

  /** Resolves once the server has handled the acknowledgement. It is sent before any more I/O. */
  write(subject: string, acknowledgement: string): Promise<unknown> {
    this.#batch ??= {
      acknowledgements: [],
      confirmed: new Promise((resolve) => process.nextTick(resolve)).then(() => this.#flush()),
    };
    this.#batch.acknowledgements.push([subject, acknowledgement]);
    return this.#batch.confirmed;
  }

  #flush(): Promise<unknown> {
    const { nc, timeout } = this.#store;
    const acknowledgements = this.#batch?.acknowledgements ?? [];
    this.#batch = undefined;
    const [subject, last] = acknowledgements.pop() as [string, string];
    for (const earlier of acknowledgements) nc.publish(...earlier);
    return this.#store.send(() => nc.request(subject, last, { timeout }));
  }
}
