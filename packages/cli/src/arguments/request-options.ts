import { InputError } from '../exit.js';
import type { Options } from './options.js';

/** Request headers, with lower-case names. */
export type HeaderFields = Record<string, string | string[]>;

/** What `-H`, `-q` and `-i` say about each request. */
export interface RequestOptions {
  headers: HeaderFields;
  querystring: string;
  include: boolean;
}

/** Parses `-H`, `-q` and `-i`. */
export function readRequestOptions({
  header = [],
  query = [],
  include = false,
}: Options): RequestOptions {
  return { headers: parseHeaders(header), querystring: encodeQuery(query), include };
}

/** The arguments of `-H`. A repeated name is joined as an HTTP server joins it. */
function parseHeaders(lines: readonly string[]): HeaderFields {
  const headers = new Map<string, string>();
  for (const line of lines) {
    const [, written, value = ''] = /^([\w!#$%&'*+.^`|~-]+):(.*)$/.exec(line.trim()) ?? [];
    if (!written) throw new InputError(`-H takes 'name: value', not "${line}"`);
    const name = written.toLowerCase();
    const earlier = headers.has(name) ? headers.get(name) + (name === 'cookie' ? '; ' : ', ') : '';
    headers.set(name, earlier + value.trim());
  }
  return Object.fromEntries(headers);
}

/** The arguments of `-q` as a query string. They are typed without percent-encoding. */
function encodeQuery(pairs: readonly string[]): string {
  const query = new URLSearchParams();
  for (const pair of pairs) {
    const mark = pair.indexOf('=');
    if (mark < 1) throw new InputError(`-q takes name=value, not "${pair}"`);
    query.append(pair.slice(0, mark), pair.slice(mark + 1));
  }
  return query.toString();
}

/** Adds a query string to a path that may have one already. */
export function withQuery(path: string, querystring: string): string {
  return querystring ? `${path}${path.includes('?') ? '&' : '?'}${querystring}` : path;
}
