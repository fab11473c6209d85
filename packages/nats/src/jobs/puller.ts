import { type Msg, type NatsConnection, nanos, type Subscription } from '@nats-io/nats-core';
import { createInboxFor, onStatus, unlessLost } from '../connection.js';
import type { Store } from '../store/store.js';

/**
 * A pull is never cancelled, since a job that is already on its way would lose an attempt without
 * having run. So it is brief, and `stop()` waits for its end.
 *
 * It is not a whole second, because most back-offs are. Server 2.9 postpones a redelivery by
 * `ack_wait` if it falls due at the very moment when the only waiting pull expires.
 */
const PULL_TIME = 870;

/** A server that is silent for this many milliseconds is frozen, or the link to it is broken. */
const LONGEST_ROUND_TRIP = 30_000;

interface Pull {
  replyTo: string;
  remaining: number;
  end(error?: Error): void;
}

/**
 * Asks the consumer for jobs. All pulls share one subscription, so a job is received however late it
 * arrives. The NATS client's `fetch` drops what arrives after its own timers have fired.
 */
export class Puller {
  readonly subscription: Subscription;
  readonly #nc: NatsConnection;
  readonly #subject: string;
  readonly #inbox: string;
  #count = 0;
  #current: Pull | undefined;

  constructor({ nc, names, apiPrefix }: Store, onJob: (message: Msg) => void) {
    this.#nc = nc;
    this.#subject = `${apiPrefix}.CONSUMER.MSG.NEXT.${names.jobs.stream}.${names.group}`;
    this.#inbox = createInboxFor(nc);
    this.subscription = nc.subscribe(`${this.#inbox}.*`, {
      callback: (error, message) => {
        // An error also closes the subscription, and is handled there.
        if (error) return;
        if (!message.reply?.startsWith('$JS.ACK.')) return this.#readStatus(message);
        onJob(message);
        if (this.#current && --this.#current.remaining === 0) this.#current.end();
      },
    });
    const stopListening = onStatus(nc, (type, violation) => {
      if (type === 'disconnect') this.#current?.end(new Error('The connection was lost'));
      if (violation?.subject === this.#subject) this.#current?.end(violation);
    });
    this.subscription.closed.then((error) => {
      stopListening();
      this.#current?.end(error || undefined);
    });
  }

  /** Resolves once `batch` jobs have arrived, or the server has no more for now. */
  async pull(batch: number): Promise<void> {
    const replyTo = `${this.#inbox}.${++this.#count}`;
    const request = JSON.stringify({ batch, expires: nanos(PULL_TIME) });
    this.#nc.publish(this.#subject, request, { reply: replyTo });
    let end!: Pull['end'];
    const ended = new Promise<void>((resolve, reject) => {
      end = (error) => (error ? reject(error) : resolve());
    });
    this.#current = { replyTo, remaining: batch, end };
    try {
      await unlessLost(this.#nc, ended, 2 * PULL_TIME, LONGEST_ROUND_TRIP);
    } finally {
      this.#current = undefined;
    }
  }

  #readStatus({ subject, headers }: Msg): void {
    if (subject !== this.#current?.replyTo || !headers) return;
    const { code, description } = headers;
    if (code === 404 || code === 408) this.#current.end();
    else this.#current.end(new Error(`${code} ${description.toLowerCase() || 'no responders'}`));
  }
}
