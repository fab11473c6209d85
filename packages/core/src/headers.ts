/** Headers to send: an object, or pairs such as a web `Headers`. An array is sent as several lines. */
export type ReplyHeaders =
  | Readonly<Record<string, string | number | readonly string[] | undefined>>
  | Iterable<readonly [string, string]>;

/** Headers with lower-case names. */
export type HeaderMap = Record<string, string | string[]>;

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
