import { type Encoding, markedEncoding } from 'one-track/internal';

/** A line that is not yet decoded, so that bad bytes spoil no other line. */
export interface Line {
  number: number;
  encoding: Encoding | undefined;
  /** `undefined` for a line past the limit, which is not kept. */
  bytes: Buffer | undefined;
}

/** Cuts UTF-8, or UTF-16 with a byte-order mark, into lines at LF, CRLF or CR. */
export async function* readLines(
  chunks: AsyncIterable<Buffer>,
  maxBytes: number,
): AsyncGenerator<Line> {
  let number = 0;
  let encoding: Encoding | undefined;
  // What earlier chunks held of the current line. Past the limit, only its size is noted.
  let earlier = { parts: [] as Buffer[], size: 0 };
  function endLine(last: Buffer): Line {
    const { parts, size } = earlier;
    earlier = { parts: [], size: 0 };
    if (size + last.length > maxBytes) return { number: ++number, encoding, bytes: undefined };
    return { number: ++number, encoding, bytes: size > 0 ? Buffer.concat([...parts, last]) : last };
  }

  // Half a code unit, or half a byte-order mark, is held until the next chunk.
  let held = Buffer.alloc(0);
  let lastUnit: string | undefined;
  for await (const chunk of chunks) {
    held = Buffer.concat([held, chunk]);
    if (!encoding && held.length < 2) continue;
    encoding ??= markedEncoding(held) ?? 'utf-8';
    const width = encoding === 'utf-8' ? 1 : 2;
    const whole = held.subarray(0, held.length - (held.length % width));
    held = held.subarray(whole.length);
    // One character for each code unit. Unlike decoding, that cannot fail.
    const ordered = encoding === 'utf-16be' ? Buffer.from(whole).swap16() : whole;
    const units = ordered.toString(width === 1 ? 'latin1' : 'utf16le');
    let start = 0;
    for (const { index } of units.matchAll(/[\r\n]/g)) {
      const endsCrlf = units[index] === '\n' && (units[index - 1] ?? lastUnit) === '\r';
      if (!endsCrlf) yield endLine(whole.subarray(start, index * width));
      start = (index + 1) * width;
    }
    lastUnit = units.at(-1) ?? lastUnit;
    earlier.size += whole.length - start;
    if (earlier.size <= maxBytes) earlier.parts.push(whole.subarray(start));
  }
  if (earlier.size + held.length > 0) yield endLine(held);
}
