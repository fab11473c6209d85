import { expect, test } from 'vitest';
import { parseBody } from './parse.js';

const parse = (bytes, charset) => ({
  ...parseBody(bytes, `application/x-www-form-urlencoded; charset=${charset}`),
});

test.each([
  ['a=%83A', 'Shift_JIS', { a: 'ア' }],
  ['a=%83%41+b%2B', 'Shift_JIS', { a: 'ア b+' }],
  ['\x83A=\x95%5C', 'Shift_JIS', { ア: '表' }],
  ['a=%1B$B%25%22%1B(B', 'ISO-2022-JP', { a: 'ア' }],
  ['a=\xe9%80%2541', 'windows-1252', { a: 'é€%41' }],
  ['\xef\xbb\xbfa=\xc3\xa9', 'windows-1252', { a: 'é' }],
  ['a\0=\0\xe9\0', 'UTF-16LE', { a: 'é' }],
])('reads %j in %s', (text, charset, fields) => {
  expect(parse(Buffer.from(text, 'latin1'), charset)).toEqual(fields);
});

test('rejects half a character', () => {
  expect(() => parse(Buffer.from('a=%83&b=A'), 'Shift_JIS')).toThrow('not valid Shift_JIS');
});
