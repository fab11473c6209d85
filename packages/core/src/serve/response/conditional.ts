import { GET, HEAD } from '../../base/methods.js';
import { isReply, Reply } from '../../base/reply.js';
import { discard } from '../../base/streams.js';
import { isResponse, toReply } from '../../base/web-response.js';
import type { CallArgs } from '../../router/types/route.js';

/** The result, or a 304 in its place if the client's copy is still fresh (RFC 9110, section 13). */
export function unlessFresh(result: unknown, method: string, headers: CallArgs[0]): unknown {
  if (method !== GET && method !== HEAD) return result;
  const tags = headers['if-none-match'];
  const since = headers['if-modified-since'];
  if (tags === undefined && since === undefined) return result;
  const reply = isResponse(result) && result.ok ? toReply(result) : result;
  if (!isReply(reply) || reply.status >= 300 || reply.body instanceof Error) return result;
  const { etag, 'last-modified': modified } = reply.headers;
  const isFresh =
    tags === undefined
      ? Date.parse(String(modified)) <= Date.parse(String(since))
      : etag !== undefined &&
        (tags === '*' || opaqueTags(tags).includes(opaqueTags(etag)[0] ?? ''));
  if (!isFresh) return result;
  discard(reply.body);
  const kept = Object.entries(reply.headers).filter(([name]) => !BODY_HEADERS.test(name));
  return new Reply(undefined, { status: 304, headers: Object.fromEntries(kept) });
}

const BODY_HEADERS = /^content-(type|length|encoding|language|range)$/;

/** Entity tags without their `W/`, as a weak comparison reads them. Unquoted ones are common too. */
function opaqueTags(header: string | string[]): string[] {
  const tags = String(header).replaceAll('W/"', '"');
  return tags.match(/"[^"]*"|[^\s,]+/g) ?? [];
}
