import { isUtf8 } from 'node:buffer';
import { parse } from 'node:querystring';
import { buffer } from 'node:stream/consumers';
import { InputError } from '../exit.js';
import { bodyKind } from '../media-type.js';
import { readSource, sourceName } from './source.js';
import { decodeText, detectEncoding, parseJson } from './text.js';

/** The body that the argument of `-d` stands for, as a server would hand it to a route. */
export async function readData(data: string, contentType: unknown): Promise<unknown> {
  const kind = bodyKind(contentType);
  if (kind === 'multipart') throw new InputError('-d cannot send a multipart form');
  const file = data === '-' ? data : data.startsWith('@') ? data.slice(1) : undefined;
  const bytes = file === undefined ? Buffer.from(data) : await buffer(readSource(file));
  if (kind === 'bytes') return bytes;
  const subject = file === undefined ? 'The argument of -d' : sourceName(file);
  const text = decodeText(bytes, detectEncoding(bytes), subject);
  if (kind === 'text') return text;
  return kind === 'json' ? parseJson(text, subject) : parseForm(text, subject);
}

function parseForm(text: string, subject: string): unknown {
  // The parser would put a replacement character for an escape that is not UTF-8.
  for (const [escapes] of text.matchAll(/(?:%[\da-f]{2})+/gi)) {
    if (!isUtf8(Buffer.from(escapes.replaceAll('%', ''), 'hex'))) {
      throw new InputError(`${subject} has an escape that is not UTF-8: ${escapes}`);
    }
  }
  // The line break that ends a file is no part of its last field.
  return parse(text.trim(), '&', '=', { maxKeys: 0 });
}
