import { GET, RouteError, resultAnswer } from 'one-track';
import { isStream } from 'one-track/internal';
import type { GivenHeaders } from '../types.js';
import { endToEnd, normalise } from './headers.js';
import {
  type Content,
  DELAYED_VERSION,
  type Message,
  readMessage,
  readWhole,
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
  /** Of a delayed job: the earliest time at which it may run, in milliseconds since 1970. */
  notBefore?: number | undefined;
}

/** A call or a job, as it was read. */
export interface Incoming extends Pick<Message, 'headers' | 'body'> {
  method: string;
  path: string;
}

/** A job, as it was read. Only a delayed one has `notBefore`. */
export interface Job extends Incoming {
  id: string;
  notBefore?: number;
}

const MAX_ID_BYTES = 255;

const FILE_TYPES = [Blob, FormData, ArrayBuffer, DataView];

/** What a job's id must be. Half a surrogate pair has no encoding for the header that holds it. */
export const ID = {
  is: `text of 1 to ${MAX_ID_BYTES} bytes`,
  accepts: (id: unknown): id is string =>
    typeof id === 'string' && /^\P{Surrogate}+$/u.test(id) && Buffer.byteLength(id) <= MAX_ID_BYTES,
};

/** The message for a call or a job. Rejects with a 413 if it is over the `limit` of its `carrier`. */
export async function writeRequest(
  request: Outgoing,
  limit: number,
  carrier = 'NATS',
): Promise<Uint8Array> {
  const { method, path, timeout, id, notBefore } = request;
  if (typeof method !== 'string' || typeof path !== 'string') {
    throw new RouteError(400, 'A request needs a method and a path, both strings');
  }
  let content = serialise(request.body, carrier);
  if (isStream(content.payload)) content = await readWhole(content.payload, limit);
  const hasHeaders = request.headers !== undefined && request.headers !== null;
  const headers = hasHeaders ? endToEnd(normalise(request.headers)) : undefined;
  // A body that was parsed is no longer compressed.
  if (!(content.payload instanceof Uint8Array)) delete headers?.['content-encoding'];
  const v = notBefore === undefined ? VERSION : DELAYED_VERSION;
  const head = { v, id, notBefore, method, path, headers, timeout };
  const data = writeMessage(head, content);
  if (data.length > limit) {
    throw new RouteError(
      413,
      `The request is too large for ${carrier}: the limit is ${limit} bytes`,
    );
  }
  return data;
}

/** Reads a call. Throws a RouteError that says what is wrong with it. */
export function readCall(data: Uint8Array): { call: Incoming; timeout: number } {
  const message = readMessage(data, VERSION);
  const timeout = message.fields.timeout ?? Infinity;
  if (typeof timeout !== 'number' || timeout <= 0) {
    throw unreadable('"timeout" must be a number of milliseconds above 0');
  }
  return { call: toIncoming(message), timeout };
}

/** Reads a job. Throws a RouteError that says what is wrong with it. */
export function readJob(data: Uint8Array): Job {
  const message = readMessage(data, DELAYED_VERSION);
  const { v, id, notBefore } = message.fields;
  if (!ID.accepts(id)) throw unreadable(`"id" must be ${ID.is}`);
  if (v === VERSION) return { id, ...toIncoming(message) };
  if (!Number.isFinite(notBefore)) {
    throw unreadable('"notBefore" must be a time, in milliseconds since 1970');
  }
  return { id, notBefore: notBefore as number, ...toIncoming(message) };
}

/** A request's method and path for an error message, without the query, which may hold a secret. */
export function describeRequest({ method, path }: Pick<Incoming, 'method' | 'path'>): string {
  return `${method} ${path}`.slice(0, 200).split('?', 1)[0] as string;
}

function toIncoming({ fields: { method, path }, headers, body }: Message): Incoming {
  if (typeof method !== 'string' || typeof path !== 'string') {
    throw unreadable('it needs a "method" and a "path", both strings');
  }
  return { method, path, headers, body };
}

/** A request's body follows the same rule as a response's. */
function serialise(body: unknown, carrier: string): Content {
  let content: Content | undefined;
  try {
    if (!(body instanceof FormData)) content = resultAnswer(body, { method: GET });
  } catch (cause) {
    throw new RouteError(
      400,
      'The body must be a string, bytes or a value that can be serialised as JSON',
      { cause },
    );
  }
  // JSON turns a file into {} without an error, so only a body with {} in it needs to be searched.
  const isSuspect = typeof content?.payload === 'string' && content.payload.includes('{}');
  if (content && !(isSuspect && holdsFile(body))) return content;
  throw new RouteError(
    415,
    `A form with files cannot be sent over ${carrier}. Send one file as the body`,
  );
}

/** Whether a value has a file, a form, raw bytes or a stream in it, at any depth. */
function holdsFile(body: unknown): boolean {
  const pending = [body];
  while (pending.length > 0) {
    const value = pending.pop();
    if (typeof value !== 'object' || value === null) continue;
    if (typeof (value as { toJSON?: unknown }).toJSON === 'function') continue;
    const isFile = FILE_TYPES.some((type) => value instanceof type);
    if (isFile || isStream(value)) return true;
    for (const field of Object.values(value)) pending.push(field);
  }
  return false;
}
