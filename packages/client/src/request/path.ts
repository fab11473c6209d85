import { serialized, toText } from './values.js';

// An escaped character, a parameter or wildcard with its quoted or plain name, or any character.
const TOKEN = /\\(.)|([:*])(?:"(.+?)"|([$_\p{IDS}][$\p{IDC}]*))|./gu;

/**
 * Writes params into a pattern, and drops each optional group that lacks one. `RouteManager.url`
 * does the same, but it needs the router's parser, which is larger than this whole client.
 */
export function fillPattern(pattern: string, params: Record<string, unknown> = {}): string {
  const tokens = pattern.matchAll(TOKEN);

  function fillGroup(isOptional: boolean): string {
    let path = '';
    let isComplete = true;
    for (const [token, escaped, kind, quoted, name = quoted] of tokens) {
      if (token === '}') break;
      if (!name) {
        path += token === '{' ? fillGroup(true) : escaped ? encodeURIComponent(escaped) : token;
        continue;
      }
      const value = serialized(params[name]) ?? [];
      const segments =
        kind === ':' ? [value] : Array.isArray(value) ? value : toText(name, value).split('/');
      const text = segments.map((segment) => encodeURIComponent(toText(name, segment))).join('/');
      if (isOptional && !text && value !== '') {
        isComplete = false;
      } else if (/\/\.{0,2}\//.test(`/${text}/`)) {
        // An empty segment, `.` or `..` would send the request to another route.
        throw new TypeError(`The parameter "${name}" of ${pattern} is missing, empty, "." or ".."`);
      }
      path += text;
    }
    return isComplete ? path : '';
  }

  return fillGroup(false).replace(/^\/?/, '/');
}

/** Adds a query string to a path, which may have one already. */
export function withSearch(path: string, search: string | undefined): string {
  return search ? path + (path.includes('?') ? '&' : '?') + search : path;
}
