import type { Message } from './message.js';

/** The headers that a client takes: an object, or pairs such as a web `Headers`. */
export type GivenHeaders =
  | Readonly<Record<string, string | number | readonly string[] | undefined>>
  | Iterable<readonly [string, string]>;

// These describe one HTTP connection or the framing on it, and are untrue of any other.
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
