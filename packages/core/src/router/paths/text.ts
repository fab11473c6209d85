import { RouteError } from '../../base/route-error.js';
import { checkString } from '../../base/values.js';

/** The longest path that is looked up, in characters, not counting its query. */
export const MAX_PATH_LENGTH = 16_384;

/** A request's path, decoded, as `/a/b`; the root is `''`. Both strings have the same length. */
export interface RequestPath {
  /** What patterns are matched against: only real separators are slashes. */
  readonly key: string;
  /** What values are cut from. */
  readonly text: string;
}

/** Drops the query and one trailing slash, and decodes. Throws a 400 or a 414. */
export function readRequestPath(target: string): RequestPath {
  let [path] = splitQuery(checkString('path', target));
  if (path.length > MAX_PATH_LENGTH) {
    throw new RouteError(414, `The path is longer than ${MAX_PATH_LENGTH} characters`);
  }
  if (!path.startsWith('/')) path = `/${path}`;
  if (path.endsWith('/')) path = path.slice(0, -1);
  if (!path.includes('%')) return { key: path, text: path };
  try {
    return { key: decodeKeepingSegments(path), text: decodeURIComponent(path) };
  } catch {
    throw new RouteError(400, 'The path has a broken percent escape');
  }
}

/**
 * Stands for `%2F` in text that is matched, where it must not separate segments. It is a Unicode
 * non-character, and one code unit long like the slash, so offsets carry over to the real text.
 */
export const ESCAPED_SLASH = '\uffff';

/** Decodes percent escapes once, with `%2F` as `ESCAPED_SLASH`. Throws on a broken escape. */
export function decodeKeepingSegments(text: string): string {
  return text.includes('%') ? decodeURIComponent(text.replace(/%2f/gi, ESCAPED_SLASH)) : text;
}

/** Replaces percent escapes with the characters that `decode` makes of their bytes. */
export function decodeEscapes(text: string, decode: (bytes: Uint8Array) => string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (escapes) =>
    decode(Uint8Array.from(escapes.slice(1).split('%'), (hex) => Number.parseInt(hex, 16))),
  );
}

/** Lower-cases without changing the length, and without regard to a letter's neighbours. */
export function foldCase(text: string): string {
  const lower = text.toLowerCase();
  if (lower.length === text.length && !lower.includes('ς')) return lower;
  return text.replaceAll('İ', 'i').toLowerCase().replaceAll('ς', 'σ');
}

/** Cuts a path at its first `?`. */
export function splitQuery(target: string): [path: string, querystring: string] {
  const mark = target.indexOf('?');
  return mark < 0 ? [target, ''] : [target.slice(0, mark), target.slice(mark + 1)];
}
