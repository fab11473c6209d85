import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseBody } from './parse.js';

const parse = (text, type = 'multipart/form-data; boundary=b') =>
  parseBody(Buffer.from(text, 'latin1'), type);
const part = (disposition, more = '') =>
  `--b\r\nContent-Disposition: form-data; ${disposition}\r\n${more}\r\nx\r\n--b--`;

test('reads any form as the platform writes it', async () => {
  const name = fc
    .array(fc.constantFrom('a', 'é', '"', ';', ' ', '=', '[', '🚂'), { minLength: 1 })
    .map((parts) => parts.join(''));
  const content = fc
    .array(fc.constantFrom(13, 10, 45, 0, 255))
    .map((bytes) => Uint8Array.from(bytes));
  const property = fc.asyncProperty(name, name, content, async (field, filename, bytes) => {
    const form = new FormData();
    form.append(field, filename);
    form.append(field, new File([bytes], filename, { type: 'image/png' }));
    const sent = new Response(form);
    const [value, file] = parseBody(
      new Uint8Array(await sent.arrayBuffer()),
      sent.headers.get('content-type'),
    )[field];
    expect([value, file.name, file.type, new Uint8Array(await file.arrayBuffer())]).toEqual([
      filename,
      filename,
      'image/png',
      bytes,
    ]);
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

test.each([
  ['name=f; filename=a.txt', 'a.txt'],
  ["name=f; filename=e.txt; filename*=utf-8''%C3%A9.txt", 'é.txt'],
  ["name=f; filename*=iso-8859-1'fr'%E9.txt", 'é.txt'],
  ['filename="a; name=g"; NAME="f"', 'a; name=g'],
  ['name="f"; filename="say \\"hi\\".txt"', 'say "hi".txt'],
  ['name="f"; filename="C:\\dir\\"', 'C:\\dir\\'],
  ['name="f"; filename=""', ''],
])('the disposition %s names the file %j', (disposition, name) => {
  expect(parse(part(disposition)).f.name).toBe(name);
});

test.each([
  ['a preamble and an epilogue', `before\r\n${part('name=a')}\r\nafter`, { a: 'x' }],
  [
    'a line that only begins like the boundary',
    part('name=a').replace('x\r\n', 'x\r\n--bb\r\n'),
    { a: 'x\r\n--bb' },
  ],
  [
    'a charset',
    part('name=a', 'Content-Type: text/plain; charset=latin1\r\n').replace('\nx', '\n\xe9'),
    { a: 'é' },
  ],
  [
    'base64',
    part('name=a', 'Content-Transfer-Encoding: base64\r\n').replace('\nx', '\naGk='),
    { a: 'hi' },
  ],
  [
    'a line that only begins like the last boundary',
    `--b\r\nContent-Disposition: form-data; name=a\r\n\r\none\r\n--b--more\r\ntwo\r\n${part('name=z')}`,
    { a: 'one\r\n--b--more\r\ntwo', z: 'x' },
  ],
  ['padding and a bare line feed at its end', `${part('name=a')} \n`, { a: 'x' }],
  [
    'text that is sent as application/octet-stream',
    part('name=a', 'Content-Type: application/octet-stream\r\n'),
    { a: 'x' },
  ],
  ['no parts', '--b--\r\n', {}],
])('reads a form with %s', (_case, text, fields) => {
  expect({ ...parse(text) }).toEqual(fields);
});

test.each([
  [part('filename=a'), 'a part has no name'],
  [part('name=a').slice(0, -2), 'does not end with its boundary'],
  [part(`name=${'a'.repeat(20_000)}`), 'within 16384 bytes'],
  [part('name=a').replace('\nx', '\n\xe9'), 'not valid utf-8'],
  [
    part('name=photo', 'Content-Type: application/octet-stream\r\n').replace('\nx', '\n\xff\xd8'),
    'in the part "photo". To send a file, give the part a filename',
  ],
  [`${part('name=a')}more`, 'does not end with its boundary'],
])('rejects a malformed form with the reason: %#', (text, message) => {
  expect(() => parse(text)).toThrow(message);
});
