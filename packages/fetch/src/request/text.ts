import { RouteError } from 'one-track';

/** A body as text. As in a browser, a byte-order mark outranks the declared charset. */
export function decodeText(bytes: Uint8Array, contentType: string): string {
  return strictDecoder(markedCharset(bytes) ?? declaredCharset(contentType))(bytes);
}

/** The charset that a content type names, or else UTF-8. */
export function declaredCharset(contentType: string): string {
  return /;\s*charset="?([^";\s]+)/i.exec(contentType)?.[1] ?? 'utf-8';
}

/** Decodes without guessing: an unknown charset is a 415, and bytes that do not fit it a 400. */
export function strictDecoder(charset: string, ignoreBOM = false): (bytes: Uint8Array) => string {
  let decoder: TextDecoder;
  try {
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

function markedCharset([first, second, third]: Uint8Array): string | undefined {
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  return first === 0xef && second === 0xbb && third === 0xbf ? 'utf-8' : undefined;
}
