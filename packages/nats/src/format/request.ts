import { GET, Reply, RouteError, resultAnswer } from 'one-track';
import { isRecord } from '../options.js';
import { endToEnd, type GivenHeaders } from './headers.js';
import {
  type Content,
  gather,
  isStream,
  type Message,
  readMessage,
  unreadable,
  VERSION,
  writeMessage,
} from './message.js';

/** A call or a job, as a client is given it. */
export interface Outgoing {
  method: string;
  path: string;
  headers: GivenHeaders | undefined;
  body: unknown;
  /** Of a call: how long the caller waits. */
  timeout?: number;
  /** Of a job. */
  id?: string;
}

/** A call or a job, as it was read. */
export interface Incoming extends Pick<Message, 'headers' | 'body'> {
  method: string;
  path: string;
}

const MAX_ID_BYTES = 255;

/** What a job's id must be. Half a surrogate pair has no encoding for the header that holds it. */
export const ID = {
  is: `text of 1 to ${MAX_ID_BYTES} bytes`,
  accepts: (id: unknown): id is string =>
    typeof id === 'string' && /^\P{Surrogate}+$/u.test(id) && Buffer.byteLength(id) <= MAX_ID_BYTES,
};

/** The message for a call or a job. Rejects with a 413 if it has more than `limit` bytes. */
export async function writeRequest(request: Outgoing, limit: number): Promise<Uint8Array> {
  const { method, path, timeout, id } = request;
  if (typeof method !== 'string' || typeof path !== 'string') {
    throw new RouteError(400, 'A call needs a method and a path, both strings');
  }
  let content = serialise(request.body);
  if (isStream(content.payload)) content = await gather(content.payload, limit);
  const headers = outgoingHeaders(request.headers, content);
  const head = { v: VERSION, id, method, path, headers, timeout };
  const data = writeMessage(head, content);
  if (data.length > limit) {
    throw new RouteError(413, `The request is too large for NATS: the limit is ${limit} bytes`);
  }
  return data;
}

/** Reads a call. Throws a RouteError that says what is wrong with it. */
export function readCall(data: Uint8Array): { call: Incoming; timeout: number } {
  const message = readMessage(data);
  const timeout = message.fields.timeout ?? Infinity;
  if (typeof timeout !== 'number' || timeout <= 0) {
    throw unreadable('"timeout" must be a number of milliseconds above 0');
  }
  return { call: toIncoming(message), timeout };
}

/** Reads a job. Throws a RouteError that says what is wrong with it. */
export function readJob(data: Uint8Array): Incoming & { id: string } {
  const message = readMessage(data);
  const { id } = message.fields;
  if (!ID.accepts(id)) throw unreadable(`"id" must be ${ID.is}`);
  return { id, ...toIncoming(message) };
}

function toIncoming({ fields: { method, path }, headers, body }: Message): Incoming {
  if (typeof method !== 'string' || typeof path !== 'string') {
    throw unreadable('it needs a "method" and a "path", both strings');
  }
  return { method, path, headers, body };
}

/** A request's body follows the same rule as an answer's. */
function serialise(body: unknown): Content {
  // A parsed form holds its files at this depth, and JSON would turn each into {} without a word.
  const fields = isRecord(body) && !ArrayBuffer.isView(body) ? Object.values(body) : [];
  if (body instanceof FormData || fields.some(holdsFile)) {
    throw new RouteError(415, 'A form with files cannot go over NATS. Send one file as the body');
  }
  try {
    return resultAnswer(body, { method: GET });
  } catch (cause) {
    throw new RouteError(400, 'The body must be text, bytes or what JSON can hold', { cause });
  }
}

function holdsFile(field: unknown): boolean {
  return (Array.isArray(field) ? field[0] : field) instanceof Blob;
}

function outgoingHeaders(
  given: GivenHeaders | undefined,
  { payload }: Content,
): Message['headers'] | undefined {
  if (given === undefined || given === null) return undefined;
  if (typeof given !== 'object') throw new RouteError(400, 'The headers must be an object');
  // Core's rule for headers: lower-case names, text values, and a list for a repeated name.
  const headers = endToEnd(new Reply(undefined, { headers: given }).headers);
  // A body that was parsed is no longer compressed.
  if (!(payload instanceof Uint8Array)) delete headers['content-encoding'];
  return headers;
}
