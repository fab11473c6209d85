import { HOP_BY_HOP } from './headers.js';
import { Reply } from './reply.js';
import { RouteError } from './route-error.js';
import { discard } from './streams.js';

/** Whether a value is a web Response. Some servers replace the global class, so the tag decides. */
export function isResponse(value: unknown): value is Response {
  const tagged = value as { [Symbol.toStringTag]?: string } | null | undefined;
  return tagged?.[Symbol.toStringTag] === 'Response';
}

/** Whether a Response came from `fetch`, as opposed to being made by the application. */
export function isFetched(response: Response): boolean {
  return response.url !== '' || response.type !== 'default';
}

/** A web Response as a Reply. Throws a 502 for a fetched one whose status HTTP does not define. */
export function toReply(response: Response): Reply {
  if (isFetched(response) && response.status > 599) {
    discard(response.body);
    const cause = new Error(`The upstream server responded with the status ${response.status}`);
    throw new RouteError(502, undefined, { cause });
  }
  const { body, status, headers } = response;
  const reply = new Reply(body ?? undefined, { status, headers });
  if (!isFetched(response)) return reply;
  const decoded = wasDecoded(String(reply.headers['content-encoding']));
  for (const name of decoded ? [...HOP_BY_HOP, 'content-encoding', 'content-length'] : HOP_BY_HOP)
    delete reply.headers[name];
  return reply;
}

/** `fetch` decodes the encodings that it knows, and leaves the headers as they were. */
function wasDecoded(contentEncoding: string): boolean {
  // Node 20 has no `navigator`, and Node decodes zstd from version 24.
  const knowsZstd = !/^Node\.js\/2[0-3]\b/.test(globalThis.navigator?.userAgent ?? 'Node.js/20');
  const known = ['gzip', 'x-gzip', 'deflate', 'br', ...(knowsZstd ? ['zstd'] : [])];
  return contentEncoding.split(',').every((name) => known.includes(name.trim().toLowerCase()));
}
