import { errors, type Msg, type NatsConnection } from '@nats-io/nats-core';
import { createInboxFor, onStatus } from './connection.js';

interface Pending {
  subject: string;
  timer: NodeJS.Timeout;
  resolve(response: Msg): void;
  reject(error: Error): void;
}

const inboxes = new WeakMap<NatsConnection, Inbox>();

/**
 * Does what `nc.request` does, and fails with the same errors. That method creates three errors for
 * each request, in case it needs one, which costs a fifth of a whole call.
 */
export function request(
  nc: NatsConnection,
  subject: string,
  data: Uint8Array | string,
  timeout: number,
): Promise<Msg> {
  return new Promise((resolve, reject) => {
    if (nc.isDraining()) throw new errors.DrainingConnectionError();
    const inbox = inboxes.get(nc) ?? new Inbox(nc);
    const reply = inbox.nextSubject();
    nc.publish(subject, data, { reply });
    const timer = setTimeout(() => inbox.take(reply)?.reject(new errors.TimeoutError()), timeout);
    inbox.pending.set(reply, { subject, timer, resolve, reject });
  });
}

/** The one subscription on which a connection receives the responses to its requests. */
class Inbox {
  /** The requests that await a response, by reply subject. */
  readonly pending = new Map<string, Pending>();
  readonly #prefix: string;
  #count = 0;

  constructor(nc: NatsConnection) {
    this.#prefix = createInboxFor(nc);
    const subscription = nc.subscribe(`${this.#prefix}.*`, {
      // An error also closes the subscription, and is handled there.
      callback: (error, message) => void (error || this.#receive(message)),
    });
    const stopListening = onStatus(nc, (_type, violation) => {
      if (violation) this.#fail(violation, violation.subject);
    });
    inboxes.set(nc, this);
    subscription.closed.then((error) => {
      stopListening();
      inboxes.delete(nc);
      this.#fail(error || new errors.ClosedConnectionError());
    });
  }

  nextSubject(): string {
    return `${this.#prefix}.${++this.#count}`;
  }

  /** Ends the wait for a response. */
  take(reply: string): Pending | undefined {
    const pending = this.pending.get(reply);
    this.pending.delete(reply);
    clearTimeout(pending?.timer);
    return pending;
  }

  #receive(message: Msg): void {
    const pending = this.take(message.subject);
    if (message.data.length > 0 || message.headers?.code !== 503) pending?.resolve(message);
    else pending?.reject(new errors.NoRespondersError(pending.subject));
  }

  /** Rejects the requests to one subject, or else all. */
  #fail(error: Error, only?: string): void {
    for (const [reply, { subject }] of this.pending) {
      if (only === undefined || only === subject) this.take(reply)?.reject(error);
    }
  }
}
