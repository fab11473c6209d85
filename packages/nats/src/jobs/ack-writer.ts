import { request } from '../requests.js';
import type { Store } from '../store/store.js';

interface Batch {
  acknowledgements: [subject: string, payload: string][];
  confirmed: Promise<unknown>;
  resolve(confirmation: Promise<unknown>): void;
}

/**
 * Writes acknowledgements, and has the server confirm them. The server handles a consumer's
 * acknowledgements in order, so of those written together only the last needs a response.
 */
export class AckWriter {
  readonly #store: Store;
  #batch: Batch | undefined;

  constructor(store: Store) {
    this.#store = store;
  }

  /** Resolves once the server has handled the acknowledgement. It is sent before any more I/O. */
  write(subject: string, payload: string): Promise<unknown> {
    if (!this.#batch) {
      let resolve!: Batch['resolve'];
      const confirmed = new Promise((settle) => {
        resolve = settle;
      });
      this.#batch = { acknowledgements: [], confirmed, resolve };
      process.nextTick(() => this.flush());
    }
    this.#batch.acknowledgements.push([subject, payload]);
    return this.#batch.confirmed;
  }

  /** Sends what has been written now. */
  flush(): void {
    const batch = this.#batch;
    this.#batch = undefined;
    batch?.resolve(this.#send(batch.acknowledgements));
  }

  async #send(acknowledgements: Batch['acknowledgements']): Promise<unknown> {
    const { nc, timeout } = this.#store;
    const [subject, last] = acknowledgements.pop() as [string, string];
    for (const earlier of acknowledgements) nc.publish(...earlier);
    return this.#store.send(() => request(nc, subject, last, timeout));
  }
}
