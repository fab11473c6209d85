import { type Msg, nanos, type Subscription } from '@nats-io/nats-core';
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

/**
 * Asks the consumer for jobs. All pulls share one subscription, so a job is received however late it
 * arrives. The NATS client's `fetch` drops what arrives after its own timers have fired.
 */
export function createPuller(
  { nc, names, apiPrefix }: Store,
  onJob: (message: Msg) => void,
): { subscription: Subscription; pullBatch(batch: number): Promise<void> } {
  const subject = `${apiPrefix}.CONSUMER.MSG.NEXT.${names.jobs.stream}.${names.group}`;
  const inbox = createInboxFor(nc);
  let pulls = 0;
  let remaining = 0;
  let endPull: ((error?: Error) => void) | undefined;

  function receive(message: Msg): void {
    if (message.reply?.startsWith('$JS.ACK.')) {
      onJob(message);
      if (--remaining === 0) endPull?.();
    } else if (message.subject === `${inbox}.${pulls}` && message.headers) {
      const { code, description } = message.headers;
      if (code === 404 || code === 408) endPull?.();
      else endPull?.(new Error(`${code} ${description.toLowerCase() || 'no responders'}`));
    }
  }

  const subscription = nc.subscribe(`${inbox}.*`, {
    // An error also closes the subscription, and is handled there.
    callback: (error, message) => void (error || receive(message)),
  });
  const stopListening = onStatus(nc, (type, violation) => {
    if (type === 'disconnect') endPull?.(new Error('The connection was lost'));
    if (violation?.subject === subject) endPull?.(violation);
  });
  subscription.closed.then((error) => endPull?.(error || undefined)).then(stopListening);

  /** Resolves once `batch` jobs have arrived, or the server has no more for now. */
  function pullBatch(batch: number): Promise<void> {
    const request = JSON.stringify({ batch, expires: nanos(PULL_TIME) });
    nc.publish(subject, request, { reply: `${inbox}.${++pulls}` });
    remaining = batch;
    const ended = new Promise<void>((resolve, reject) => {
      endPull = (error) => (error ? reject(error) : resolve());
    });
    return unlessLost(nc, ended, 2 * PULL_TIME, LONGEST_ROUND_TRIP);
  }

  return { subscription, pullBatch };
}
