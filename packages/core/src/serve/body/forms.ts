import { declaredCharset, decodeText, strictDecoder } from './text.js';

/** Values by name, where a repeated name gives an array. */
export type Fields<Value> = Record<string, Value | Value[]>;

/** A form's fields. URLSearchParams would not do: it reads any escape as UTF-8, valid or not. */
export function parseForm(bytes: Uint8Array, contentType: string): Fields<string> {
  const decode = strictDecoder(declaredCharset(contentType), true);
  const read = (text: string): string => decodeEscapes(text.replaceAll('+', ' '), decode);
  const pairs = decodeText(bytes, contentType).split('&').filter(Boolean);
  return gatherFields(
    pairs.map((pair) => {
      const [name = '', ...value] = pair.split('=');
      return [read(name), read(value.join('='))];
    }),
  );
}

/** Replaces percent escapes with the characters that `decode` makes of their bytes. */
export function decodeEscapes(text: string, decode: (bytes: Uint8Array) => string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (escapes) =>
    decode(Uint8Array.from(escapes.slice(1).split('%'), (hex) => Number.parseInt(hex, 16))),
  );
}

/** Pairs as an object, in which a repeated name gives an array. */
export function gatherFields<Value>(
  entries: Iterable<[name: string, value: Value]>,
): Fields<Value> {
  // Without a prototype, `__proto__` and `constructor` are names like any other.
  const fields: Fields<Value> = Object.create(null);
  for (const [name, value] of entries) {
    const earlier = fields[name];
    if (Array.isArray(earlier)) earlier.push(value);
    else fields[name] = earlier === undefined ? value : [earlier, value];
  }
  return fields;
}
