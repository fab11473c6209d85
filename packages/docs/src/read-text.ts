import { readFile } from 'node:fs/promises';
import { decodeFile } from 'one-track/internal';

/** A file's text, with `\n` for every line end. It is UTF-8, or UTF-16 with a byte-order mark. */
export async function readText(file: string): Promise<string> {
  return decodeFile(await readFile(file), file).replace(/\r\n?/g, '\n');
}
