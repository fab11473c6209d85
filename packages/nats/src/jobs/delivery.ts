import type { Msg } from '@nats-io/nats-core';
import { Execution } from 'one-track-jobs/internal';
import type { ConsumerSettings } from './consumer.js';

/** One delivery of a job to this worker. */
export class Delivery {
  readonly message: Msg;
  readonly settings: ConsumerSettings;
  /** Where acknowledgements go. */
  readonly ackSubject: string;
  /** How often the server has delivered the job, from 1. */
  readonly count: number;
  /** The job's place in its stream. */
  readonly sequence: number;
  /** When the job was stored, in nanoseconds since 1970. */
  readonly timestamp: string;
  /** The job's identity, even across a stream that was deleted and created again. */
  readonly key: string;
  readonly receivedAt = performance.now();
  readonly execution = new Execution();
  /** The acknowledgement to send, once the job's outcome is known. */
  acknowledgement: string | undefined;

  constructor(message: Msg, settings: ConsumerSettings) {
    this.message = message;
    this.settings = settings;
    this.ackSubject = message.reply as string;
    // $JS.ACK.[domain.account.]stream.consumer.count.sequence.delivery.timestamp.pending
    const tokens = this.ackSubject.split('.');
    const at = tokens.length === 9 ? 4 : 6;
    this.count = Number(tokens[at]);
    this.sequence = Number(tokens[at + 1]);
    this.timestamp = tokens[at + 3] as string;
    this.key = `${this.sequence}:${this.timestamp}`;
  }

  /** Whether the server will never deliver the job again, because of an operator's `max_deliver`. */
  get isLast(): boolean {
    return this.count >= this.settings.maxDeliver;
  }
}
