import { StreamFullError } from './errors.js';
import type { Limits } from './limits.js';

/** For how many milliseconds a reading of the stream's free room is used. */
const READING_LIFETIME = 500;

/** One client takes this part of the free room and then reads again, so others can do the same. */
const SHARE = 1 / 32;

/**
 * Keeps a stream within limits that its server cannot enforce. One client never passes them. Several
 * can, because they do not see what the others are sending: up to 32 by about a message each.
 */
export class Quota {
  readonly #stream: string;
  readonly #readRoom: () => Promise<Limits>;
  readonly #inFlight = new Set<Promise<unknown>>();
  #room: Limits = { max_msgs: 0, max_bytes: 0 };
  #usedMessages = 0;
  #usedBytes = 0;
  #expiresAt = 0;
  #reading: Promise<void> | undefined;

  /** `readRoom` asks the server how many more messages and bytes the stream may take. */
  constructor(stream: string, readRoom: () => Promise<Limits>) {
    this.#stream = stream;
    this.#readRoom = readRoom;
  }

  /** Runs `publish` if there is room for a message of `size` bytes, and rejects otherwise. */
  async admit<T>(size: number, publish: () => Promise<T>): Promise<T> {
    while (!this.#take(size)) {
      this.#reading ??= this.#read().finally(() => {
        this.#reading = undefined;
      });
      await this.#reading;
      const { max_msgs, max_bytes } = this.#room;
      if (max_msgs < 1 || max_bytes < size) {
        const unit = max_msgs < 1 ? 'messages' : 'bytes';
        throw new StreamFullError(`maximum ${unit} exceeded in the stream ${this.#stream}`);
      }
    }
    const published = publish();
    this.#inFlight.add(published);
    return published.finally(() => this.#inFlight.delete(published));
  }

  #take(size: number): boolean {
    if (this.#reading || performance.now() > this.#expiresAt) return false;
    const share = this.#usedMessages === 0 ? 1 : SHARE;
    const fits =
      this.#usedMessages + 1 <= this.#room.max_msgs * share &&
      this.#usedBytes + size <= this.#room.max_bytes * share;
    if (!fits) return false;
    this.#usedMessages++;
    this.#usedBytes += size;
    return true;
  }

  async #read(): Promise<void> {
    // The reading must count all that this client has sent.
    await Promise.allSettled(this.#inFlight);
    this.#room = await this.#readRoom();
    this.#usedMessages = 0;
    this.#usedBytes = 0;
    this.#expiresAt = performance.now() + READING_LIFETIME;
  }
}
