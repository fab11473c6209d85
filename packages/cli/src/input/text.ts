import { InputError } from '../exit.js';

/** The encodings that a file can be told to have. */
export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

const DECODERS = {
  'utf-8': new TextDecoder('utf-8', { fatal: true }),
  'utf-16le': new TextDecoder('utf-16le', { fatal: true }),
  'utf-16be': new TextDecoder('utf-16be', { fatal: true }),
};

/** UTF-16 if the first two bytes are its byte-order mark, and otherwise UTF-8. */
export function detectEncoding([first, second]: Uint8Array): Encoding {
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  return first === 0xfe && second === 0xff ? 'utf-16be' : 'utf-8';
}

/** Text without its byte-order mark. Rather than guess, throws an error that names `subject`. */
export function decodeText(bytes: Uint8Array, encoding: Encoding, subject: string): string {
  let text: string;
  try {
    text = DECODERS[encoding].decode(bytes);
  } catch (cause) {
    const isInvalid = (cause as NodeJS.ErrnoException).code === 'ERR_ENCODING_INVALID_ENCODED_DATA';
    const problem = isInvalid
      ? `is not valid ${encoding.toUpperCase()}. Save it as UTF-8`
      : `cannot be read as text: ${(cause as Error).message}`;
    throw new InputError(`${subject} ${problem}`, { cause });
  }
  if (!text.includes('\0')) return text;
  throw new InputError(
    `${subject} has NUL bytes, as UTF-32 or UTF-16 without a byte-order mark has. Save it as UTF-8`,
  );
}

/** Parses JSON, or throws an error that names `subject`. */
export function parseJson(text: string, subject: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    const problem = text.trim() ? `is not valid JSON: ${(cause as Error).message}` : 'is empty';
    throw new InputError(`${subject} ${problem}`, { cause });
  }
}
