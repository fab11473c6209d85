import { type Fields, gatherFields } from '../../base/values.js';
import { decodeEscapes } from '../../router/paths/text.js';
import { declaredCharset, decodeText, markedEncoding, strictDecoder } from './text.js';

/** A form's fields. URLSearchParams would not do: it reads any escape as UTF-8, valid or not. */
export function parseForm(bytes: Uint8Array, contentType: string): Fields<string> {
  const charset = declaredCharset(contentType);
  const decode = strictDecoder(charset, true);
  // In a charset such as Shift_JIS, one byte of a character may be escaped and the other not.
  const isUnicode = markedEncoding(bytes) || /^utf/i.test(charset);
  const text = isUnicode ? decodeText(bytes, contentType) : toByteString(bytes);
  const read = (sent: string): string => {
    const spaced = sent.replaceAll('+', ' ');
    return isUnicode ? decodeEscapes(spaced, decode) : decode(unescapeBytes(spaced));
  };
  const pairs = text.split('&').filter(Boolean);
  return gatherFields(
    pairs.map((pair) => {
      const [name = '', ...value] = pair.split('=');
      return [read(name), read(value.join('='))];
    }),
  );
}

/** The bytes of a string in which each character, and each percent escape, is one byte. */
function unescapeBytes(text: string): Uint8Array {
  const plain = decodeEscapes(text, toByteString);
  return Uint8Array.from(plain, (character) => character.charCodeAt(0));
}

function toByteString(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');
}
