import type { Answer } from 'one-track';
import {
  type Content,
  type Message,
  readMessage,
  unreadable,
  VERSION,
  writeMessage,
} from './message.js';

/** An answer as it was read. */
export interface Received extends Pick<Message, 'headers' | 'body'> {
  status: number;
  kind: unknown;
}

/** The message for an answer. A streamed one brings its gathered `content`. */
export function writeAnswer(answer: Answer, content: Content = answer): Uint8Array {
  const { status, kind, headers } = answer;
  const head = { v: VERSION, status, kind, headers };
  return writeMessage(head, content);
}

/** Reads an answer. Throws a RouteError that says what is wrong with it. */
export function readAnswer(data: Uint8Array): Received {
  const { fields, headers, body } = readMessage(data);
  const { status, kind } = fields;
  if (typeof status !== 'number' || !Number.isInteger(status) || status < 200 || status > 599) {
    throw unreadable('it needs a "status" from 200 to 599');
  }
  return { status, kind, headers, body };
}
