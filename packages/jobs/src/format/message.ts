import { type Answer, RouteError } from 'one-track';
import { chunksOf, isRecord, STRING } from 'one-track/internal';

/** The version of the format of every message but a delayed job. */
export const VERSION = 1;

/** The version of a delayed job. A worker that would not wait for its time cannot read it. */
export const DELAYED_VERSION = 2;

/** The status for a message that only a later release can read. */
export const NEWER_VERSION = 505;

/** A body as a value, and as core has serialised it. */
export type Content = Pick<Answer, 'body' | 'payload'>;

/** What every message has, beside the fields of its kind. */
export interface Message {
  fields: Record<string, unknown>;
  headers: Record<string, string | string[]>;
  body: unknown;
}

/** Reads a stream into one piece. It stops once past `limit`, so an endless one is just too large. */
export async function readWhole(
  stream: AsyncIterable<string | Uint8Array>,
  limit: number,
  signal?: AbortSignal,
): Promise<Content> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunksOf(stream, signal)) {
    // A copy, because a source may reuse its buffer.
    chunks.push(Buffer.from(chunk));
    size += chunk.length;
    if (size > limit) break;
  }
  const payload = Buffer.concat(chunks);
  return { body: payload, payload };
}

/** One JSON object: `head`, which holds the version, and the body. */
export function writeMessage(head: { v: number }, { body, payload }: Content): Uint8Array {
  const json = JSON.stringify(head);
  if (payload === undefined) return Buffer.from(json);
  if (typeof payload === 'string') {
    // The payload of anything but a string is JSON already, and is not serialised twice.
    const value = typeof body === 'string' ? JSON.stringify(body) : payload;
    return Buffer.from(`${json.slice(0, -1)},"body":${value}}`);
  }
  const { buffer, byteOffset, length } = payload as Uint8Array;
  const base64 = Buffer.from(buffer, byteOffset, length).toString('base64');
  return Buffer.from(`${json.slice(0, -1)},"bytes":"${base64}"}`);
}

const utf8 = new TextDecoder('utf-8', { fatal: true });

/** Reads what all messages share. Throws a 400, or a 505 for a version after `newest`. */
export function readMessage(data: Uint8Array, newest: number): Message {
  let fields: unknown;
  try {
    fields = JSON.parse(utf8.decode(data));
  } catch {
    // The parser's own message quotes the text, which may hold a credential.
    throw unreadable('it is not JSON in UTF-8');
  }
  if (!isRecord(fields)) throw unreadable('it is not a JSON object');
  const { v } = fields;
  if (Number.isInteger(v) && Number(v) > newest) {
    throw new RouteError(
      NEWER_VERSION,
      `The message has version ${v}, and this release reads up to version ${newest}`,
    );
  }
  if (v !== VERSION && v !== newest) throw unreadable(`it needs its version, as "v": ${VERSION}`);
  const headers = fields.headers ?? {};
  if (!isRecord(headers) || !Object.values(headers).flat().every(STRING.accepts)) {
    throw unreadable('"headers" must be an object of strings or arrays of strings');
  }
  return { fields, headers: headers as Message['headers'], body: readBody(fields) };
}

/** The error for a message that breaks the format. */
export function unreadable(because: string): RouteError {
  return new RouteError(400, `The message is unreadable: ${because}`);
}

function readBody({ body, bytes }: Record<string, unknown>): unknown {
  if (bytes === undefined || bytes === null) return body;
  if (body !== undefined && body !== null) throw unreadable('it has both "body" and "bytes"');
  // Buffer would skip what is not base64, and so pass on other bytes than were meant.
  if (
    typeof bytes !== 'string' ||
    bytes.length % 4 !== 0 ||
    /[^A-Za-z0-9+/=]|=[^=]|===/.test(bytes)
  ) {
    throw unreadable('"bytes" must be base64, with padding');
  }
  return new Uint8Array(Buffer.from(bytes, 'base64'));
}
