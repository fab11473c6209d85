import { isRecord } from 'one-track/internal';

/**
 * Clients of the 2025 protocol cancel a call with a second HTTP request, which the SDK's stateless
 * handler cannot connect to the first. This finds the running call by its session and request id.
 */
export class Cancellations {
  readonly #running = new Map<string, AbortController>();

  /** Aborts the call that a message cancels, if the message is a cancellation. */
  notice(session: string | undefined, message: unknown): void {
    if (!isRecord(message) || message.method !== 'notifications/cancelled') return;
    const { requestId } = Object(message.params);
    this.#running.get(JSON.stringify([session, requestId]))?.abort();
  }

  /** Makes a call cancellable until the returned function is called. */
  track(session: string | undefined, id: unknown, controller: AbortController): () => void {
    // Without a session, any client could cancel the call of another by guessing its id.
    if (!session) return () => {};
    const key = JSON.stringify([session, id]);
    this.#running.set(key, controller);
    return () => this.#running.delete(key);
  }
}
