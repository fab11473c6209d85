import { createReadStream } from 'node:fs';
import { PassThrough, Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import RouteManager, { respond } from 'one-track';
import { expect, test } from 'vitest';

const openFile = () => createReadStream(new URL(import.meta.url));
const run = (...steps) =>
  respond(new RouteManager().GET('/', ...steps), { method: 'GET', path: '/' }, { onError() {} });
const fail = () => {
  throw new Error('failed');
};

test.each([
  ['throws', fail],
  ['rejects', async () => fail()],
])('find closes a stream when a later step %s', async (_how, step) => {
  const file = openFile();
  await expect(new RouteManager().GET('/', () => file, step).find('GET', '/')).rejects.toThrow(
    'failed',
  );
  await expect.poll(() => file.destroyed).toBe(true);
});

test('find leaves a stream open that is part of its result', async () => {
  const router = new RouteManager().GET('/', openFile, (file) => ({ file }));
  expect(await text((await router.find('GET', '/')).file)).toContain('import');
});

test('a stream that a step goes on reading after the response is left open', async () => {
  let reading = null;
  await run(openFile, (file) => {
    reading = text(file.pipe(new PassThrough()));
  });
  expect(await reading).toContain('import');
});

test('a duplex stream or an iterator that is passed as an argument stays open after an error', async () => {
  const sink = new PassThrough();
  const ids = Readable.from([1, 2])[Symbol.asyncIterator]();
  expect((await run(() => [sink, ids], fail)).status).toBe(500);
  expect([sink.destroyed, (await ids.next()).value]).toEqual([false, 1]);
});
