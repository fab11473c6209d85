import { Reply, RouteError } from 'one-track';
import { HOP_BY_HOP } from 'one-track/internal';
import type { GivenHeaders, QueueOptions } from '../types.js';
import type { Message } from './message.js';

// These describe one HTTP connection or the framing on it, and do not apply to any other.
const ONE_HOP = new Set([
  ...HOP_BY_HOP,
  'content-length',
  'expect',
  'proxy-authenticate',
  'proxy-authorization',
  'te',
  'trailer',
]);

/** The headers that hold from end to end, which a gateway may pass on. Names must be lower-case. */
export function endToEnd(headers: Message['headers']): Message['headers'] {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !ONE_HOP.has(name)));
}

/** Applies core's rule for headers: lower-case names, string values, an array for a repeated name. */
export function normalise(given: GivenHeaders | undefined): Message['headers'] {
  if (given === undefined || given === null) return {};
  if (typeof given !== 'object') throw new RouteError(400, 'The headers must be an object');
  return new Reply(undefined, { headers: given }).headers;
}

/** The option `headers`, with the headers of one request, which replace any of the same name. */
export async function withCommonHeaders(
  common: QueueOptions['headers'],
  own: GivenHeaders | undefined,
): Promise<GivenHeaders> {
  return {
    ...normalise(typeof common === 'function' ? await common() : common),
    ...normalise(own),
  };
}
