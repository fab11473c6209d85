import { decodeFile, type Encoding } from 'one-track/internal';
import { asInputError, InputError } from '../exit.js';

/** A file's text, or an InputError that names `subject`. */
export function decodeText(
  bytes: Uint8Array,
  encoding: Encoding | undefined,
  subject: string,
): string {
  return asInputError(() => decodeFile(bytes, subject, encoding));
}

/** Parses JSON, or throws an error that names `subject`. */
export function parseJson(text: string, subject: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    const issue = text.trim() ? `is not valid JSON: ${(cause as Error).message}` : 'is empty';
    throw new InputError(`${subject} ${issue}`, { cause });
  }
}
