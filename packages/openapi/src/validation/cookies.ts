import { decodeIfValid, type Json } from 'one-track-validate/internal';

/** The cookies of a `cookie` header, decoded unless named in `verbatim`. A repeated name gives an array. */
export function parseCookies(header: unknown, verbatim: readonly string[] = []): Json {
  const cookies: Json = Object.create(null);
  for (const pair of [header ?? []].flat().join(';').split(';')) {
    const [name = '', text] = pair.split(/=(.*)/s, 2).map((part) => part.trim());
    if (text === undefined) continue;
    const value = verbatim.includes(name) ? text : decodeIfValid(text.replace(/^"(.*)"$/, '$1'));
    const earlier = cookies[name];
    if (Array.isArray(earlier)) earlier.push(value);
    else cookies[name] = earlier === undefined ? value : [earlier, value];
  }
  return cookies;
}
