import { headers as createHeaders, type MsgHdrs } from '@nats-io/nats-core';
import { Reply, RouteError } from 'one-track';
import type { Message } from './message.js';

/** The headers that a client takes: an object, or pairs such as a web `Headers`. */
export type GivenHeaders =
  | Readonly<Record<string, string | number | readonly string[] | undefined>>
  | Iterable<readonly [string, string]>;

// These describe one HTTP connection or the framing on it, and do not apply to any other.
const HOP_BY_HOP = new Set([
  'connection',
  'content-length',
  'expect',
  'keep-alive',
  'proxy-authenticate',
  'proxy-authorization',
  'proxy-connection',
  'te',
  'trailer',
  'transfer-encoding',
  'upgrade',
]);

/** The headers that hold from end to end, which a gateway may pass on. Names must be lower-case. */
export function endToEnd(headers: Message['headers']): Message['headers'] {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !HOP_BY_HOP.has(name)));
}

/** Applies core's rule for headers: lower-case names, string values, an array for a repeated name. */
export function normalise(given: GivenHeaders | undefined): Message['headers'] {
  if (given === undefined || given === null) return {};
  if (typeof given !== 'object') throw new RouteError(400, 'The headers must be an object');
  return new Reply(undefined, { headers: given }).headers;
}

/** A client's headers with those of one request, which replace any of the same name. */
export function mergeHeaders(common: GivenHeaders, own: GivenHeaders | undefined): GivenHeaders {
  return { ...normalise(common), ...normalise(own) };
}

/** The NATS headers of a stored message. The same id twice within the duplicate window is stored once. */
export function withId(id: string): MsgHdrs {
  const headers = createHeaders();
  headers.set('Nats-Msg-Id', id);
  return headers;
}
