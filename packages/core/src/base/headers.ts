/** Headers to send: an object, or pairs such as a web `Headers`. An array is sent as several lines. */
export type ReplyHeaders =
  | Readonly<Record<string, string | number | readonly string[] | undefined>>
  | Iterable<readonly [string, string]>;

/** Headers with lower-case names. */
export type HeaderMap = Record<string, string | string[]>;

/** The headers that manage one HTTP/1 connection, and must not be passed on to another. */
export const HOP_BY_HOP: readonly string[] = [
  'connection',
  'keep-alive',
  'proxy-connection',
  'transfer-encoding',
  'upgrade',
];

/** Lower-cases the names, drops `undefined`, and gathers a repeated name into an array. */
export function toHeaderMap(headers: ReplyHeaders | undefined): HeaderMap {
  if (!headers) return {};
  const gathered = new Map<string, string | string[]>();
  for (const [name, value] of Symbol.iterator in headers ? headers : Object.entries(headers)) {
    if (value === undefined) continue;
    const key = name.toLowerCase();
    const text = Array.isArray(value) ? value.map(String) : String(value);
    const earlier = gathered.get(key);
    gathered.set(key, earlier === undefined ? text : [earlier, text].flat());
  }
  return Object.fromEntries(gathered);
}

/** Both sets of headers, where the later wins. Cookies and `Vary` keep the values of both. */
export function mergeHeaders(earlier: HeaderMap, later: HeaderMap): HeaderMap {
  const merged = { ...earlier, ...later };
  const both = (name: string): string[] => [
    ...new Set([earlier[name] ?? [], later[name] ?? []].flat()),
  ];
  if (earlier['set-cookie'] && later['set-cookie']) merged['set-cookie'] = both('set-cookie');
  if (earlier.vary && later.vary) merged.vary = both('vary').join(', ');
  return merged;
}

/** Headers for a web Response. A plain object is cheapest for a server, but cannot repeat a header. */
export function toHeadersInit(headers: HeaderMap): Record<string, string> | [string, string][] {
  for (const name in headers) {
    if (typeof headers[name] === 'string') continue;
    return Object.entries(headers).flatMap(([key, values]) =>
      [values].flat().map((value): [string, string] => [key, value]),
    );
  }
  return headers as Record<string, string>;
}

/** Whether HTTP allows this as the name of a header. */
export function isHeaderName(name: string): boolean {
  return /^[\w!#$%&'*+.^`|~-]+$/.test(name);
}

/** A header's value as it is sent. Throws if HTTP does not allow the name or the value. */
export function checkHeader(name: string, given: string | string[]): string | string[] {
  const value = name === 'content-disposition' ? encodeFilename(String(given)) : given;
  if (!isHeaderName(name)) {
    throw new TypeError(`${JSON.stringify(name)} is not a header name`);
  }
  if (/[^\t -~\x80-\xff]/.test(String(value))) {
    throw new TypeError(
      `The header ${name} has a line break or another character that must be encoded`,
    );
  }
  return value;
}

/** Hosts send the same characters beyond ASCII as different bytes, so such a name becomes a `filename*`. */
function encodeFilename(header: string): string {
  return header.replace(/\bfilename=(?:"((?:\\.|[^"\\])*)"|([^;]*))/i, (whole, quoted, bare) => {
    const written: string = quoted ?? bare;
    if (!/[^\0-\x7f]/.test(written) || /[\r\n]/.test(written)) return whole;
    const plain = `filename="${written.replace(/[^ -~]/gu, '_')}"`;
    if (/\bfilename\*=/i.test(header)) return plain;
    const name = asUtf8(written.replace(/\\(.)/g, '$1'));
    const encoded = encodeURIComponent(name).replace(
      /['()*]/g,
      (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
    );
    return `${plain}; filename*=UTF-8''${encoded}`;
  });
}

/** A header of a fetched response holds UTF-8 as one character for each byte. */
function asUtf8(text: string): string {
  try {
    return decodeURIComponent(escape(text));
  } catch {
    return text;
  }
}
