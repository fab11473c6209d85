import { bodyKind, decodeFile, parseBody } from 'one-track/internal';
import { asInputError, InputError } from './exit.js';

// An import would load every lazy part of these modules, and slow each command.
const fs = process.getBuiltinModule('node:fs');
const util = process.getBuiltinModule('node:util');

/** How messages name a file, or `-`. */
export function sourceName(file: string): string {
  return file === '-' ? 'stdin' : file;
}

/** The bytes of a file, or of stdin for `-`, read only as fast as they are consumed. */
export async function* readSource(file: string): AsyncGenerator<Buffer> {
  if (!file) throw new InputError('The name of the file to read is empty');
  try {
    yield* file === '-' ? process.stdin : fs.createReadStream(file);
  } catch (cause) {
    const { errno = 0, message } = cause as NodeJS.ErrnoException;
    const reason = util.getSystemErrorMap().get(errno)?.[1] ?? message;
    throw new InputError(`Cannot read ${sourceName(file)}: ${reason}`, { cause });
  }
}

/** The whole of a file, or of stdin for `-`. */
export function readBytes(file: string): Promise<Buffer<ArrayBuffer>> {
  return process.getBuiltinModule('node:stream/consumers').buffer(readSource(file));
}

/** The body that the argument of `-d` stands for, as a server would pass it to a route. */
export async function readData(data: string, contentType: unknown): Promise<unknown> {
  const kind = bodyKind(contentType);
  if (kind === 'multipart') throw new InputError('-d cannot send a multipart form');
  const file = data === '-' ? data : data.startsWith('@') ? data.slice(1) : undefined;
  const bytes = file === undefined ? Buffer.from(data) : await readBytes(file);
  if (kind === 'bytes') return bytes;
  const subject = file === undefined ? 'The argument of -d' : sourceName(file);
  // A file is read by its own encoding, whatever charset the header names.
  const text = asInputError(() => decodeFile(bytes, subject));
  if (kind === 'text') return text;
  if (kind === 'json') return parseJson(text, subject);
  try {
    // The line break that ends a file is no part of its last field.
    return parseBody(Buffer.from(text.trim()), 'application/x-www-form-urlencoded');
  } catch (cause) {
    throw new InputError(`${subject} has a percent escape that is not UTF-8`, { cause });
  }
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
