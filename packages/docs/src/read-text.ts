import { readFile } from 'node:fs/promises';

/** A file's text, with `\n` for every line end. It is UTF-8, or UTF-16 with a byte-order mark. */
export async function readText(file: string): Promise<string> {
  const bytes = await readFile(file);
  const mark = bytes.toString('hex', 0, 2);
  const encoding = mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : 'utf-8';
  const problem = `${file} is not in UTF-8, or in UTF-16 with a byte-order mark; save it as UTF-8`;
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    throw new Error(problem, { cause });
  }
  // UTF-16 without its mark passes for UTF-8, with a zero beside every Latin letter.
  if (text.includes('\0')) throw new Error(problem);
  return text.replace(/\r\n?/g, '\n');
}
