import { describe, expect, test } from 'vitest';
import { STRING, v31 } from './documents.js';
import { bodyProblems } from './support.js';

const DAY = '2024-02-29';
const UUID = '0b9f1c1e-7a52-4c1d-9f0e-3d2a6b8c4e10';

const FORMATS = [
  [
    'date-time',
    [`${DAY}T08:30:00Z`, `${DAY}t08:30:00.123456789+01:00`, `${DAY} 08:30:00z`],
    [`${DAY}T08:30:00+01`, `${DAY}T08:30:00+0100`, `${DAY}T08:30:00`, `${DAY}\n08:30:00Z`, DAY],
  ],
  ['time', ['08:30:00-05:30', '23:59:60Z'], ['08:30:00+01', '08:30:60Z', '24:00:00Z']],
  ['date', [DAY], ['2023-02-29', '2024-2-29']],
  ['duration', ['P1DT2H', 'P2W', 'PT1H5S'], ['P', 'P1DT', 'P1W2D']],
  ['byte', ['', 'YQ==', 'YWI=', 'a+/b'], ['YQ', 'Y===', '!!!\n', 'YQ==\n<b>']],
  ['uuid', [UUID, UUID.toUpperCase()], [`urn:uuid:${UUID}`, UUID.slice(1)]],
  [
    'email',
    ['a.b+c@shop.example', 'root@localhost', '"a b@\\""@shop.example', 'a@[IPv6:::1]'],
    ['a..b@shop.example', 'a@shop.example.', '@shop.example', 'a@[300.0.0.1]', 'é@shop.example'],
  ],
  ['idn-email', ['é@bücher.example'], ['é', 'é@bü/cher.example']],
  ['hostname', ['shop.example', 'a'], ['-a.example', 'a_b', `${'a'.repeat(64)}.example`]],
  ['idn-hostname', ['bücher.example'], ['bü cher.example', '-a']],
  ['ipv4', ['10.0.0.1'], ['10.0.0.01', '10.0.0']],
  ['ipv6', ['::1', '::ffff:10.0.0.1'], ['fe80::1%eth0', '1::2::3']],
  [
    'uri',
    ['https://a:b@[::1]:80/c?d#e', 'urn:isbn:1', 'about:', 'file:///a%20b'],
    ['/a', 'https://shop.example:port', 'https://a/b c', 'https://a/%zz', 'https://a/é', 'a:#b#c'],
  ],
  ['uri-reference', ['', '../a?b', '//shop.example'], ['a"b', '1:b', '\\a']],
  ['iri', ['https://bücher.example/é'], ['/é', 'https://a/b c']],
  ['iri-reference', ['/é'], ['\\é']],
  ['uri-template', ['/a{/b*,c.d:3}{?e}', "it's"], ['/{a', '/{a..b}', '/{a:0}', '/{}']],
  ['json-pointer', ['', '/a~0b'], ['a', '/~2']],
];

test.for(FORMATS)('the format %s follows its RFC', async ([format, good, bad]) => {
  const check = await bodyProblems({ ...STRING, format }, {}, v31);
  for (const text of good) expect(await check(text), text).toEqual([]);
  for (const text of bad) {
    expect(await check(text), text).toEqual([`body must match format "${format}"`]);
  }
});

test.for(FORMATS)('the format %s gives a verdict on a megabyte', async ([format]) => {
  const check = await bodyProblems({ ...STRING, format }, {}, v31);
  for (const unit of ['a', 'a.', '1', '/', '{', '"\\', 'a@', '%41', 'é']) {
    const text = `${unit.repeat(1e6 / unit.length)}\0~`;
    expect(await check(text)).toHaveLength(1);
  }
});

describe('a custom format', () => {
  async function checkWith(even) {
    const warnings = [];
    const options = { formats: { even }, onWarning: (message) => warnings.push(message) };
    return { warnings, check: await bodyProblems({ format: 'even' }, {}, v31, options) };
  }

  test('that returns null for valid and a message for invalid is not inverted in silence', async () => {
    const { check, warnings } = await checkWith((value) => (value % 2 ? 'must be even' : null));
    await expect(check(3)).rejects.toThrow('The format even returned "must be even". Return true');
    await check(2);
    await check(4);
    expect(warnings).toEqual([expect.stringContaining('The format even returned null')]);
  });

  test('may return the result of match', async () => {
    const { check } = await checkWith((value) => value.match(/[02468]$/));
    expect([await check('2'), await check('3')]).toEqual([[], ['body must match format "even"']]);
  });
});
