import type { NatsConnection } from '@nats-io/nats-core';
import type { Rule } from 'one-track/internal';
import { NAME as QUEUE_NAME } from 'one-track-jobs/internal';

/** A service's name, which becomes part of subjects, stream names and so folder names. */
export const NAME: Rule = { ...QUEUE_NAME, is: `a plain subject token: ${QUEUE_NAME.is}` };

/** Catches swapped arguments, and a `connect()` that was not awaited. */
export function checkConnection(owner: string, nc: NatsConnection): void {
  if (typeof nc?.request !== 'function') {
    throw new TypeError(`${owner} needs a NATS connection, the result of \`await connect()\``);
  }
}
