import { unescape as percentDecode } from 'node:querystring';
import type { MsgHdrs } from '@nats-io/nats-core';
import { withId } from './headers.js';
import { VERSION } from './message.js';

/** Why a job became a dead letter. A dead letter is the job's own bytes, with this in its NATS headers. */
export interface Failure {
  /** Of the last attempt, if that ended with one. */
  status: number | undefined;
  reason: string;
  attempts: number | undefined;
}

/** The bytes that a job leaves free under the size limit, so that its dead letter's headers fit. */
export const HEADER_ROOM = 4096;

// Encoding can treble it.
const MAX_REASON_BYTES = 1000;

/** The headers of a dead letter. The same `key` twice is one letter. */
export function writeFailure(key: string, { status, reason, attempts }: Failure): MsgHdrs {
  const headers = withId(key);
  headers.set('One-Track-Version', String(VERSION));
  if (status !== undefined) headers.set('One-Track-Status', String(status));
  headers.set('One-Track-Attempts', String(attempts));
  const short = Buffer.from(reason).toString('utf8', 0, MAX_REASON_BYTES);
  headers.set('One-Track-Reason', encodeURIComponent(short));
  return headers;
}

/** Reads a dead letter's headers, any of which may be absent. */
export function readFailure(headers: MsgHdrs): Failure {
  return {
    status: Number(headers.get('One-Track-Status')) || undefined,
    reason:
      percentDecode(headers.get('One-Track-Reason')) ||
      "The job left no room for its reason, which went to the worker's onError",
    attempts: Number(headers.get('One-Track-Attempts')) || undefined,
  };
}
