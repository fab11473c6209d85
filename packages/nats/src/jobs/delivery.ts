import type { Msg } from '@nats-io/nats-core';
import { Execution, type Delivery as Job, type Outcome } from 'one-track-jobs/internal';
import type { ConsumerSettings } from './consumer.js';

/** One delivery of a job to this worker. */
export interface Delivery extends Job {
  message: Msg;
  settings: ConsumerSettings;
  ackSubject: string;
  attempts: number;
  /** When the job was stored, in nanoseconds since 1970. */
  timestamp: string | undefined;
  /** The job's identity, even across a stream that was deleted and created again. */
  key: string;
  receivedAt: number;
  /** What to acknowledge, once that is known. */
  outcome: Outcome | undefined;
  /** An error that says what has gone wrong with the job. */
  error(text: string, cause?: unknown): Error;
}

/** Reads what the server says of a job in the subject for its acknowledgements. */
export function toDelivery(message: Msg, settings: ConsumerSettings): Delivery {
  const ackSubject = message.reply as string;
  // $JS.ACK.[domain.account.]stream.consumer.count.sequence.delivery.timestamp.pending
  const tokens = ackSubject.split('.');
  const [stream, , count, sequence, , timestamp] = tokens.slice(tokens.length === 9 ? 2 : 4);
  return {
    message,
    settings,
    ackSubject,
    data: message.data,
    attempt: Number(count),
    attempts: settings.attempts,
    timestamp,
    key: `${sequence}:${timestamp}`,
    receivedAt: performance.now(),
    execution: new Execution(),
    outcome: undefined,
    error(text, cause) {
      const because = cause ? `: ${(cause as Error).message}` : '';
      return new Error(`Job ${sequence} of ${stream} ${text}${because}`, { cause });
    },
  };
}
