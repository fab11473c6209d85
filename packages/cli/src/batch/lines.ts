import { type Encoding, markedEncoding } from 'one-track/internal';

/** A line that is not yet decoded, so that bad bytes spoil no other line. */
export interface Line {
  number: number;
  encoding: Encoding;
  /** `undefined` for a line past the limit, which is not kept. */
  bytes: Buffer | undefined;
}

/** Whole code units, one to a character. Unlike decoding, that loses nothing and cannot fail. */
interface Units {
  encoding: Encoding;
  units: string;
}

/** Cuts UTF-8, or UTF-16 with a byte-order mark, into lines at LF, CRLF or CR. */
export async function* readLines(
  chunks: AsyncIterable<Buffer>,
  maxBytes: number,
): AsyncGenerator<Line> {
  let number = 0;
  let encoding: Encoding = 'utf-8';
  let pending: string | undefined = '';
  let endedInCr = false;
  const take = (): Line => {
    const bytes = pending === undefined ? undefined : toBytes({ units: pending, encoding });
    pending = '';
    return { number: ++number, encoding, bytes };
  };

  for await (const piece of readUnits(chunks)) {
    encoding = piece.encoding;
    const maxUnits = encoding === 'utf-8' ? maxBytes : maxBytes / 2;
    const units: string = endedInCr ? piece.units.replace(/^\n/, '') : piece.units;
    endedInCr = units.endsWith('\r');
    for (const [index, part] of units.split(/\r\n?|\n/).entries()) {
      if (index > 0) yield take();
      if (pending === undefined) continue;
      pending = pending.length + part.length > maxUnits ? undefined : pending + part;
    }
  }
  if (pending !== '') yield take();
}

async function* readUnits(chunks: AsyncIterable<Buffer>): AsyncGenerator<Units> {
  let encoding: Encoding | undefined;
  let held = Buffer.alloc(0);
  for await (const chunk of chunks) {
    held = Buffer.concat([held, chunk]);
    if (!encoding && held.length < 2) continue;
    encoding ??= markedEncoding(held) ?? 'utf-8';
    const whole = held.subarray(0, held.length - (encoding === 'utf-8' ? 0 : held.length % 2));
    held = held.subarray(whole.length);
    if (encoding === 'utf-16be') whole.swap16();
    const units = whole.toString(encoding === 'utf-8' ? 'latin1' : 'utf16le');
    if (units) yield { encoding, units };
  }
  if (held.length === 0) return;
  // Half a code unit becomes a lone surrogate, which the decoder then rejects.
  yield { encoding: encoding ?? 'utf-8', units: encoding ? '\ud800' : held.toString('latin1') };
}

function toBytes({ units, encoding }: Units): Buffer {
  const bytes = Buffer.from(units, encoding === 'utf-8' ? 'latin1' : 'utf16le');
  return encoding === 'utf-16be' ? bytes.swap16() : bytes;
}
