// How an acknowledgement reaches the right job, in few round trips.
import { millis } from '@nats-io/nats-core';
import { ignoreNotFound } from '../errors.js';
import type { Store } from '../store/store.js';
import type { Delivery } from './delivery.js';

/** For how many milliseconds a delivery or a look-up counts as proof that a stream still exists. */
const PROOF_LIFETIME = 25;

type AckWriter = { write(subject: string, payload: string): Promise<unknown>; flush(): void };

/**
 * Writes acknowledgements, and has the server confirm them. The server handles a consumer's
 * acknowledgements in order, so of those written together only the last needs a response.
 */
export function createAckWriter(store: Store): AckWriter {
  const batch: [subject: string, payload: string][] = [];
  let confirmed: Promise<unknown>;
  let confirm: (response: Promise<unknown>) => void;

  /** Resolves once the server has handled the acknowledgement. It is sent before any more I/O. */
  function write(subject: string, payload: string): Promise<unknown> {
    if (batch.push([subject, payload]) > 1) return confirmed;
    process.nextTick(flush);
    confirmed = new Promise((resolve) => {
      confirm = resolve;
    });
    return confirmed;
  }

  /** Sends the acknowledgements of this tick now, so that they share a packet with what follows. */
  function flush(): void {
    const last = batch.pop();
    if (last) confirm(send(batch.splice(0), ...last));
  }

  async function send(earlier: typeof batch, subject: string, payload: string): Promise<unknown> {
    for (const acknowledgement of earlier) store.nc.publish(...acknowledgement);
    return store.send(subject, payload);
  }

  return { write, flush };
}

/**
 * An acknowledgement names a job only by its sequence number. If the stream has been deleted and
 * created again while the job ran, it would remove the new job that has this number. The check tells
 * whether a job's stream has been deleted, or returns `undefined` if there is no need to ask.
 */
export function createStreamCheck(store: Store): (job: Delivery) => Promise<boolean> | undefined {
  let creation: Promise<string | undefined>;
  let expiresAt = 0;

  async function lookUp(now: number): Promise<string | undefined> {
    // Jobs that end while the request is under way share it.
    expiresAt = Infinity;
    try {
      return (await store.streamInfo('jobs').catch(ignoreNotFound))?.created;
    } finally {
      expiresAt = now + PROOF_LIFETIME;
    }
  }

  return ({ receivedAt, settings, timestamp }) => {
    const now = performance.now();
    if (now - receivedAt < PROOF_LIFETIME || store.nc.isDraining()) return undefined;
    if (now > expiresAt) creation = lookUp(now);
    return creation.then(
      (created) =>
        created === undefined ||
        // Neither test is enough alone: settings can be out of date, and a restored stream is
        // younger than its jobs.
        (created !== settings.streamCreated && millis(Number(timestamp)) < Date.parse(created)),
    );
  };
}
