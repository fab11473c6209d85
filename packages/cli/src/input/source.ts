import { createReadStream } from 'node:fs';
import { getSystemErrorMap } from 'node:util';
import { InputError } from '../exit.js';

/** How messages name a file, or `-`. */
export function sourceName(file: string): string {
  return file === '-' ? 'stdin' : file;
}

/** The bytes of a file, or of stdin for `-`, read only as fast as they are consumed. */
export async function* readSource(file: string): AsyncGenerator<Buffer> {
  if (!file) throw new InputError('The name of the file to read is empty');
  try {
    yield* file === '-' ? process.stdin : createReadStream(file);
  } catch (cause) {
    const { errno = 0, message } = cause as NodeJS.ErrnoException;
    const reason = getSystemErrorMap().get(errno)?.[1] ?? message;
    throw new InputError(`Cannot read ${sourceName(file)}: ${reason}`, { cause });
  }
}
