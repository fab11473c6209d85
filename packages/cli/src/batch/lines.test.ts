import fc from 'fast-check';
import { decodeFile } from 'one-track/internal';
import { expect, test } from 'vitest';
import { readLines } from './lines.js';

const ENCODERS = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(`\ufeff${text}`),
  (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
];

async function read(bytes, size, limit = Infinity) {
  async function* chunks() {
    for (let start = 0; start < bytes.length; start += size)
      yield bytes.subarray(start, start + size);
  }
  const lines = [];
  for await (const line of readLines(chunks(), limit)) {
    try {
      lines.push(line.bytes && decodeFile(line.bytes, `Line ${line.number}`, line.encoding));
    } catch (error) {
      lines.push(error.message);
    }
  }
  return lines;
}

test('lines are the same in any encoding, with any line end, however the chunks fall', async () => {
  // In UTF-16 the last three hold the bytes of LF and CR.
  const unit = fc.constantFrom('a', 'é', '🚂', '\u2028', '\u0a0d', '\u0d00', '\u010a');
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.string({ unit })),
      fc.constantFrom('\n', '\r\n', '\r'),
      fc.constantFrom(...ENCODERS),
      fc.integer({ min: 1, max: 9 }),
      async (lines, ending, encode, size) => {
        const all = [...lines, 'x'];
        expect(await read(encode(all.join(ending)), size)).toEqual(all);
        expect(await read(encode(all.join(ending) + ending), size)).toEqual(all);
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});

test.each([
  [Buffer.from('a\n\xe9\nb', 'latin1'), ['a', 'Line 2 is not valid UTF-8. Save it as UTF-8', 'b']],
  [ENCODERS[2]('\ud83d\nb'), ['Line 1 is not valid UTF-16LE. Save it as UTF-8', 'b']],
  [ENCODERS[3]('a\nb').subarray(0, -1), ['a', 'Line 2 is not valid UTF-16BE. Save it as UTF-8']],
  [Buffer.from('a', 'utf16le'), [expect.stringContaining('UTF-16 without a byte-order mark')]],
])('bad bytes spoil only their own line: %o', async (bytes, expected) => {
  expect(await read(bytes, 3)).toEqual(expected);
});

test('a line past the limit is dropped, and the next one is read', async () => {
  const bytes = Buffer.from('1234\n123456789\nab\n12345');
  expect(await read(bytes, 2, 4)).toEqual(['1234', undefined, 'ab', undefined]);
});
