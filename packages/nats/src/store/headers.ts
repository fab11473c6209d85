// A dead letter is the job's own bytes, with its failure in its NATS headers.
import { unescape as percentDecode } from 'node:querystring';
import { headers as createHeaders, type MsgHdrs } from '@nats-io/nats-core';
import { type Failure, VERSION } from 'one-track-jobs/internal';

/** The bytes that a job leaves free under the size limit, so that its dead letter's headers fit. */
export const HEADER_ROOM = 4096;

/** The NATS headers of a stored message. The same id twice within the duplicate window is stored once. */
export function withId(id: string): MsgHdrs {
  const headers = createHeaders();
  headers.set('Nats-Msg-Id', id);
  return headers;
}

/** The headers of a dead letter. The same `key` twice is one letter. */
export function writeFailure(key: string, { status, reason, attempts }: Failure): MsgHdrs {
  const headers = withId(key);
  headers.set('One-Track-Version', String(VERSION));
  if (status !== undefined) headers.set('One-Track-Status', String(status));
  headers.set('One-Track-Attempts', String(attempts));
  headers.set('One-Track-Reason', encodeURIComponent(reason));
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
