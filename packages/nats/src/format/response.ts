import type { Answer } from 'one-track';
import {
  type Content,
  type Message,
  readMessage,
  unreadable,
  VERSION,
  writeMessage,
} from 'one-track-jobs/internal';

/** The response to a call, as it was read. */
export interface CallResponse extends Pick<Message, 'headers' | 'body'> {
  status: number;
  kind: unknown;
}

/** The message for a response. For a streamed one, `content` is what was gathered from the stream. */
export function writeResponse(response: Answer, content: Content = response): Uint8Array {
  const { status, kind, headers } = response;
  const head = { v: VERSION, status, kind, headers };
  return writeMessage(head, content);
}

/** Reads a response. Throws a RouteError that says what is wrong with it. */
export function readResponse(data: Uint8Array): CallResponse {
  const { fields, headers, body } = readMessage(data, VERSION);
  const { status, kind } = fields;
  if (typeof status !== 'number' || !Number.isInteger(status) || status < 200 || status > 599) {
    throw unreadable('it needs a "status" from 200 to 599');
  }
  return { status, kind, headers, body };
}
