import { RouteError } from '../../base/route-error.js';
import { checkString } from '../../base/values.js';
import { decodeKeepingSegments, splitQuery } from './text.js';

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
