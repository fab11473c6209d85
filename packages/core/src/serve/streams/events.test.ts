import { PassThrough, Readable } from 'node:stream';
import fc from 'fast-check';
import { events } from 'one-track';
import { expect, test } from 'vitest';

const textOf = async (items) =>
  (await Readable.from(events(Readable.from(items)).body).toArray()).join('');

test('no string in any field can forge another field or event', async () => {
  const text = fc
    .array(fc.constantFrom('\n', '\r', '\r\n', 'data: ', 'id: ', ' ', 'é'))
    .map((parts) => parts.join(''));
  const property = fc.asyncProperty(text, text, text, async (data, event, id) => {
    const [first, second, ...rest] = (await textOf([{ data, event, id }]))
      .slice(0, -2)
      .split(/\r\n?|\n/);
    expect([first, second]).toEqual([
      expect.stringMatching(/^event: /),
      expect.stringMatching(/^id: /),
    ]);
    expect(rest).toEqual(data.split(/\r\n?|\n/).map((line) => `data: ${line}`));
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test('a field that is null is left out, but null data is sent', async () => {
  const items = [
    { data: 'a', event: null, id: null, retry: null },
    { data: null, id: 0 },
  ];
  expect(await textOf(items)).toBe('data: a\n\nid: 0\ndata: null\n\n');
});

test('comments keep a quiet stream open, and the next event is not lost', async () => {
  const source = new PassThrough({ objectMode: true });
  const stream = events(source, { keepAlive: 1 }).body;
  expect([(await stream.next()).value, (await stream.next()).value]).toEqual([':\n\n', ':\n\n']);
  source.end('late');
  expect((await Readable.from(stream).toArray()).filter((chunk) => chunk !== ':\n\n')).toEqual([
    'data: late\n\n',
  ]);
});

test('closing ends a read that is waiting, and closes the source', async () => {
  const source = new PassThrough();
  const stream = events(source, { keepAlive: 0 }).body;
  const waiting = stream.next();
  await stream.return();
  expect([(await waiting).done, source.destroyed]).toEqual([true, true]);
});

test.each([
  [{ count: 1 }, 'without data'],
  [{ data: 1, name: 'a' }, 'Unknown field of an event "name"'],
])('the item %j fails the stream with the reason', async (item, message) => {
  await expect(textOf([item])).rejects.toThrow(message);
});

test('a wrong source or option is named at once', () => {
  expect(() => events(async function* () {})).toThrow('the result of calling an async generator');
  expect(() => events(Readable.from([]), { keepAlive: '1s' })).toThrow('milliseconds');
});
