import { StreamFullError } from '../errors.js';
import type { StreamKind } from '../names.js';
import type { JetStream } from './jetstream.js';
import { clientLimitsOf } from './limits.js';
import { ensureStream } from './streams.js';

/** For how many milliseconds a reading of the stream's free room is used. */
const READING_LIFETIME = 500;

/** One client takes this part of the free room and then reads again, so others can do the same. */
const SHARE = 1 / 32;

/** Runs `publish` if there is room for a message of `size` bytes, and rejects otherwise. */
export type Admit = <T>(size: number, publish: () => Promise<T>) => Promise<T>;

/**
 * Keeps a stream within limits that its server cannot enforce. One client never passes them. Several
 * can, because they do not see what the others are sending: up to 32 by about a message each.
 */
export function createQuota(store: JetStream, kind: StreamKind): Admit {
  const inFlight = new Set<Promise<unknown>>();
  const room = { messages: 0, bytes: 0, expiresAt: 0 };
  let used = { messages: 0, bytes: 0 };
  let reading: Promise<void> | undefined;

  async function readRoom(): Promise<void> {
    // The reading must count all that this client has sent.
    await Promise.allSettled(inFlight);
    const { config, state } = await ensureStream(store, kind);
    const limits = clientLimitsOf(config, store.serverVersion);
    room.messages = (limits?.max_msgs ?? Infinity) - state.messages;
    room.bytes = (limits?.max_bytes ?? Infinity) - state.bytes;
    room.expiresAt = performance.now() + READING_LIFETIME;
    used = { messages: 0, bytes: 0 };
  }

  function fits(size: number): boolean {
    if (reading || performance.now() > room.expiresAt) return false;
    const share = used.messages === 0 ? 1 : SHARE;
    return used.messages + 1 <= room.messages * share && used.bytes + size <= room.bytes * share;
  }

  return async (size, publish) => {
    while (!fits(size)) {
      reading ??= readRoom().finally(() => {
        reading = undefined;
      });
      await reading;
      if (room.messages < 1 || room.bytes < size) {
        const unit = room.messages < 1 ? 'messages' : 'bytes';
        throw new StreamFullError(
          `maximum ${unit} exceeded in the stream ${store.names[kind].stream}`,
        );
      }
    }
    used.messages++;
    used.bytes += size;
    const published = publish();
    inFlight.add(published);
    return published.finally(() => inFlight.delete(published));
  };
}
