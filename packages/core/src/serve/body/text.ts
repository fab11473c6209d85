import { RouteError } from '../../base/route-error.js';

/** The encodings that a byte-order mark can stand for. */
export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

const UTF_8 = new TextDecoder('utf-8', { fatal: true });

/** A body as text. As in a browser, a byte-order mark outranks the declared charset. */
export function decodeText(bytes: Uint8Array, contentType: string): string {
  return strictDecoder(markedEncoding(bytes) ?? declaredCharset(contentType))(bytes);
}

/** The charset that a content type names, or else UTF-8. */
export function declaredCharset(contentType: string): string {
  if (!contentType.includes(';')) return 'utf-8';
  return /;\s*charset="?([^";\s]+)/i.exec(contentType)?.[1] ?? 'utf-8';
}

/** Decodes without guessing: an unknown charset is a 415, and bytes that do not fit it a 400. */
export function strictDecoder(charset: string, ignoreBOM = false): (bytes: Uint8Array) => string {
  let decoder = UTF_8;
  try {
    if (charset !== 'utf-8' || ignoreBOM)
      decoder = new TextDecoder(charset, { fatal: true, ignoreBOM });
  } catch (cause) {
    throw new RouteError(415, `The charset ${charset} is not supported`, { cause });
  }
  return (bytes) => {
    try {
      if (decoder.encoding === 'utf-8') return decoder.decode(bytes);
      // In one piece, some releases of Node misread windows-1252 from 0x80 to 0x9f, the € among them.
      return decoder.decode(bytes, { stream: true }) + decoder.decode();
    } catch (cause) {
      throw new RouteError(400, `The body is not valid ${charset}`, { cause });
    }
  };
}

/** The encoding that a byte-order mark at the start of these bytes stands for. */
export function markedEncoding(bytes: Uint8Array): Encoding | undefined {
  const first = bytes[0];
  if (first === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (first === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  return first === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 'utf-8' : undefined;
}

/** A file's text, without its byte-order mark. Rather than guess, throws an error that names it. */
export function decodeFile(
  bytes: Uint8Array,
  name: string,
  encoding: Encoding = markedEncoding(bytes) ?? 'utf-8',
): string {
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    // Decoding also fails for a file that is too long to be a string.
    const issue =
      cause instanceof TypeError
        ? `is not valid ${encoding.toUpperCase()}. Save it as UTF-8`
        : `cannot be read as text: ${(cause as Error).message}`;
    throw new Error(`${name} ${issue}`, { cause });
  }
  if (!text.includes('\0')) return text;
  throw new Error(
    `${name} has NUL bytes, as UTF-32 or UTF-16 without a byte-order mark has. Save it as UTF-8`,
  );
}
