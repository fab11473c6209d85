import { RouteError } from '../route-error.js';
import { declaredCharset, decodeText, strictDecoder } from './text.js';

type Fields<Value> = Record<string, Value | Value[]>;

/** A form's fields. URLSearchParams would not do: it reads any escape as UTF-8, valid or not. */
export function parseForm(bytes: Uint8Array, contentType: string): Fields<string> {
  const decode = strictDecoder(declaredCharset(contentType), true);
  const decodeEscapes = (escapes: string): string =>
    decode(Uint8Array.from(escapes.slice(1).split('%'), (hex) => Number.parseInt(hex, 16)));
  const read = (text: string): string =>
    text.replaceAll('+', ' ').replace(/(?:%[\da-f]{2})+/gi, decodeEscapes);
  const pairs = decodeText(bytes, contentType).split('&').filter(Boolean);
  return gatherFields(
    pairs.map((pair) => {
      const [name = '', ...value] = pair.split('=');
      return [read(name), read(value.join('='))];
    }),
  );
}

/** A multipart form's fields, with each file as a `File`. */
export async function parseMultipart(
  bytes: Uint8Array<ArrayBuffer>,
  contentType: string,
): Promise<Fields<string | File>> {
  try {
    const message = new Response(bytes, { headers: { 'content-type': contentType } });
    return gatherFields(await message.formData());
  } catch (cause) {
    throw new RouteError(400, 'The body is not a valid multipart form', { cause });
  }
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
