import fc from 'fast-check';
import RouteManager from 'one-track';
import { describe, expect, test, vi } from 'vitest';
import { toFetch } from './to-fetch.js';

const FORM = 'application/x-www-form-urlencoded';
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
const latin1 = (text) => Buffer.from(text, 'latin1');

/** What the route saw as its body, and what the client got. */
async function post(body, headers = {}, { path = '/', ...options } = {}) {
  const step = vi.fn();
  const handle = toFetch(new RouteManager().POST('/', step), options);
  const init = { method: 'POST', body, headers, duplex: 'half' };
  const response = await handle(new Request(`http://localhost${path}`, init));
  const [, , seen, ctx] = step.mock.calls[0] ?? [];
  const failure = response.ok ? undefined : await response.json();
  return { status: response.status, seen, ctx, failure };
}

test.each([
  ['application/json', '{"a":"é"}', { a: 'é' }],
  ['Application/JSON; charset=UTF-8', 'null', null],
  ['application/merge-patch+json', '[1]', [1]],
  ['application/json', '\ufeff{"a":1}\r\n', { a: 1 }],
  ['application/json', utf16('"é"'), 'é'],
  ['application/json', utf16('"é"').swap16(), 'é'],
  ['application/json', '', undefined],
  [FORM, 'a=1&b=x+y%26%C3%A9&a=2&a=3&c&&d==%', { a: ['1', '2', '3'], b: 'x y&é', c: '', d: '=%' }],
  [`${FORM}; charset=ISO-8859-1`, 'a=caf%E9', { a: 'café' }],
  ['text/plain', 'é\r\n', 'é\r\n'],
  ['text/csv; charset="windows-1252"', latin1('\xe9\x80'), 'é€'],
  ['text/plain; charset=shift_jis', Uint8Array.of(0x93, 0xfa), '日'],
  ['application/atom+xml', '<feed/>', '<feed/>'],
  ['image/png', Uint8Array.of(255, 0), Uint8Array.of(255, 0)],
  [undefined, Uint8Array.of(123, 125), Uint8Array.of(123, 125)],
])('reads %s: %o', async (type, body, expected) => {
  const { status, seen } = await post(body, type ? { 'content-type': type } : {});
  expect({ status, seen }).toEqual({ status: 204, seen: expected });
});

test.each([
  ['application/json', '{"a":', 400, 'The body is not valid JSON: '],
  ['application/json', latin1('"\xe9"'), 400, 'The body is not valid utf-8'],
  ['text/plain', latin1('caf\xe9'), 400, 'The body is not valid utf-8'],
  ['text/plain; charset=utf-16le', Uint8Array.of(97, 0, 98), 400, 'not valid utf-16le'],
  [FORM, 'a=caf%E9', 400, 'The body is not valid utf-8'],
  ['multipart/form-data', 'a', 400, 'not a valid multipart form'],
  ['multipart/form-data; boundary=b', '--b\r\ncut off', 400, 'not a valid multipart form'],
  ['text/plain; charset=klingon', 'a', 415, 'The charset klingon is not supported'],
])('refuses %s: %o', async (type, body, code, message) => {
  const { status, failure } = await post(body, { 'content-type': type });
  expect(status).toBe(code);
  expect(failure).toEqual({ code, message: expect.stringContaining(message) });
});

test('refuses compressed JSON by name, and hands on compressed bytes', async () => {
  const gzip = (type) => post('x', { 'content-type': type, 'content-encoding': 'gzip' });
  expect((await gzip('application/json')).failure).toEqual({
    code: 415,
    message: 'The content encoding gzip is not supported',
  });
  expect((await gzip('application/x-tar')).seen).toEqual(Uint8Array.of(120));
});

test('reads any form as it was written', async () => {
  const text = fc.string({ unit: 'binary' });
  await fc.assert(
    fc.asyncProperty(text, text, async (name, value) => {
      const { seen } = await post(new URLSearchParams([[name, value]]));
      expect(Object.entries(seen)).toEqual([[name, value]]);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test('reads a multipart form, with files as File', async () => {
  const form = new FormData();
  form.append('tag', 'é');
  form.append('tag', 'b');
  form.append('photo', new File([Uint8Array.of(0, 255)], 'été.png', { type: 'image/png' }));
  const { tag, photo } = (await post(form)).seen;
  expect(tag).toEqual(['é', 'b']);
  expect(photo).toBeInstanceOf(File);
  expect([photo.name, photo.type]).toEqual(['été.png', 'image/png']);
  expect(new Uint8Array(await photo.arrayBuffer())).toEqual(Uint8Array.of(0, 255));
});

describe('a __proto__ key is a key like any other', () => {
  const pairs = '__proto__=a&__proto__=b&__proto__[polluted]=1';
  const form = new FormData();
  for (const [name, value] of new URLSearchParams(pairs)) form.append(name, value);
  const json = '{"__proto__":{"polluted":1}}';

  test.each([
    ['a query', async () => (await post(null, {}, { path: `/?${pairs}` })).ctx.query, ['a', 'b']],
    ['a form', async () => (await post(new URLSearchParams(pairs))).seen, ['a', 'b']],
    ['a multipart form', async () => (await post(form)).seen, ['a', 'b']],
    [
      'JSON',
      async () => (await post(json, { 'content-type': 'application/json' })).seen,
      { polluted: 1 },
    ],
  ])('in %s', async (_name, read, value) => {
    const fields = await read();
    expect(Object.getOwnPropertyDescriptor(fields, '__proto__').value).toEqual(value);
    expect([null, Object.prototype]).toContain(Object.getPrototypeOf(fields));
    expect('polluted' in fields || 'polluted' in {}).toBe(false);
  });
});

describe('the limit', () => {
  /** A body without end, which makes a chunk only when asked. */
  function endless() {
    const source = {
      pull: vi.fn((controller) => controller.enqueue(new Uint8Array(100))),
      cancel: vi.fn(),
    };
    return { ...source, stream: new ReadableStream(source, { highWaterMark: 0 }) };
  }

  test.each([
    ['a true Content-Length', { 'content-length': '5000' }, 0],
    ['no Content-Length', {}, 3],
    ['an untrue Content-Length', { 'content-length': '10' }, 3],
  ])('stops a body with %s early', async (_name, headers, pulls) => {
    const { stream, pull, cancel } = endless();
    const { failure } = await post(stream, headers, { bodyLimit: 250 });
    expect(failure).toEqual({ code: 413, message: 'The body is larger than 250 bytes' });
    expect(pull).toHaveBeenCalledTimes(pulls);
    expect(cancel).toHaveBeenCalledOnce();
  });

  test('is 1 MiB, to the byte', async () => {
    expect((await post(new Uint8Array(2 ** 20))).status).toBe(204);
    expect((await post(new Uint8Array(2 ** 20 + 1))).status).toBe(413);
  });

  test('is not reached by a miss, whose body is not read', async () => {
    const { stream, pull } = endless();
    expect((await post(stream, {}, { path: '/nowhere' })).status).toBe(404);
    expect(pull).not.toHaveBeenCalled();
  });
});

test('a character may be split between chunks', async () => {
  const chunks = [...Buffer.from('é🚂')].map((byte) => Uint8Array.of(byte));
  const { seen } = await post(ReadableStream.from(chunks), { 'content-type': 'text/plain' });
  expect(seen).toBe('é🚂');
});

test('a body that breaks off is a 400, and reaches no route', async () => {
  const stream = new ReadableStream({ pull: (controller) => controller.error(new Error('reset')) });
  const { failure, ctx } = await post(stream);
  expect(failure).toEqual({ code: 400, message: 'The body broke off before its end' });
  expect(ctx).toBeUndefined();
});
