import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readEvents } from './response.js';

const BYTES = new TextEncoder().encode(
  '\uFEFFdata:é\r\ndata:  b\r\n\r\n: comment\n\nevent: dropped\n\nretry: 5\nid: 7\ndata: \n\ndata: a\r\rdata\rdata: b\n\revent: last\ndata: [1]\n\ndata: cut off',
);

test('events are the same wherever the bytes are cut', async () => {
  await fc.assert(
    fc.asyncProperty(fc.uniqueArray(fc.nat(BYTES.length)), async (cuts) => {
      const starts = [0, ...cuts.sort((a, b) => a - b)];
      const chunks = starts.map((start, index) => BYTES.slice(start, starts[index + 1]));
      const received = [];
      for await (const event of readEvents(ReadableStream.from(chunks), undefined))
        received.push(event);
      expect(received).toEqual([
        { event: 'message', id: undefined, text: 'é\n b', data: 'é\n b' },
        { event: 'message', id: '7', text: '', data: '' },
        { event: 'message', id: '7', text: 'a', data: 'a' },
        { event: 'message', id: '7', text: '\nb', data: '\nb' },
        { event: 'last', id: '7', text: '[1]', data: [1] },
      ]);
    }),
    { seed: 14 },
  );
});
