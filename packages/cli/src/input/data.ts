import { buffer } from 'node:stream/consumers';
import { bodyKind, parseBody } from 'one-track/internal';
import { InputError } from '../exit.js';
import { readSource, sourceName } from './source.js';
import { decodeText, parseJson } from './text.js';

/** The body that the argument of `-d` stands for, as a server would pass it to a route. */
export async function readData(data: string, contentType: unknown): Promise<unknown> {
  const kind = bodyKind(contentType);
  if (kind === 'multipart') throw new InputError('-d cannot send a multipart form');
  const file = data === '-' ? data : data.startsWith('@') ? data.slice(1) : undefined;
  const bytes = file === undefined ? Buffer.from(data) : await buffer(readSource(file));
  if (kind === 'bytes') return bytes;
  const subject = file === undefined ? 'The argument of -d' : sourceName(file);
  // A file is read by its own encoding, whatever charset the header names.
  const text = decodeText(bytes, undefined, subject);
  if (kind === 'text') return text;
  if (kind === 'json') return parseJson(text, subject);
  try {
    // The line break that ends a file is no part of its last field.
    return parseBody(Buffer.from(text.trim()), 'application/x-www-form-urlencoded');
  } catch (cause) {
    throw new InputError(`${subject} has a percent escape that is not UTF-8`, { cause });
  }
}
