import { millis } from '@nats-io/nats-core';
import { ignoreNotFound } from '../store/errors.js';
import type { Store } from '../store/store.js';
import type { Delivery } from './delivery.js';

/** For how many milliseconds a delivery or a look-up counts as proof that a stream still exists. */
const PROOF_LIFETIME = 25;

/**
 * An acknowledgement names a job only by its sequence number. If the stream has been deleted and
 * created again while the job ran, it would remove the new job that has this number.
 */
export class StreamCheck {
  readonly #store: Store;
  #created: Promise<string | undefined> | undefined;
  #expiresAt = 0;

  constructor(store: Store) {
    this.#store = store;
  }

  /** Whether a job's stream has been deleted. Returns `undefined` if there is no need to ask. */
  isDeleted({ receivedAt, settings, timestamp }: Delivery): Promise<boolean> | undefined {
    const now = performance.now();
    if (now - receivedAt < PROOF_LIFETIME || this.#store.nc.isDraining()) return undefined;
    if (!this.#created || now > this.#expiresAt) this.#created = this.#lookUp(now);
    return this.#created.then(
      (created) =>
        created === undefined ||
        // Neither test is enough alone: settings can be out of date, and a restored stream is
        // younger than its jobs.
        (created !== settings.streamCreated && millis(Number(timestamp)) < Date.parse(created)),
    );
  }

  async #lookUp(now: number): Promise<string | undefined> {
    // Jobs that end while the request is under way share it.
    this.#expiresAt = Infinity;
    try {
      return (await this.#store.streamInfo('jobs').catch(ignoreNotFound))?.created;
    } finally {
      this.#expiresAt = now + PROOF_LIFETIME;
    }
  }
}
