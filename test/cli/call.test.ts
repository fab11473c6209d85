import { describe, expect, test } from 'vitest';
import { folderWith, oneTrack, SAVED_AS } from './support.js';

test('prints compact JSON, and exits although the module holds a timer', async () => {
  expect(await oneTrack(['users/Zoë 7'])).toMatchObject({
    code: 0,
    stdout: '{"id":"Zoë 7","tags":[1]}\n',
    stderr: '',
  });
});

test('hands on headers, query fields and a body, which makes it a POST', async () => {
  const { stdout } = await oneTrack([
    ...['/echo?a=1', '-q', 'a=x&y=é', '-q', '__proto__=', '-d', '{"n":1}'],
    ...['-H', 'Accept: a', '-H', 'accept:b', '-H', 'cookie: c=1', '-H', 'cookie: d=2'],
  ]);
  expect(JSON.parse(stdout)).toEqual({
    method: 'POST',
    headers: { accept: 'a, b', cookie: 'c=1; d=2', 'content-type': 'application/json' },
    query: { a: ['1', 'x&y=é'], ['__proto__']: '' },
    body: { n: 1 },
  });
});

test('reads a form', async () => {
  const args = ['/body', '-H', 'content-type: application/x-www-form-urlencoded', '-d', '-'];
  const { stdout } = await oneTrack(args, { input: 'a=1&a=%C3%A9+b\n' });
  expect(stdout).toBe('{"a":["1","é b"]}\n');
});

test('keeps what a route logs out of the result', async () => {
  expect(await oneTrack(['/logs'])).toMatchObject({ stdout: 'result', stderr: 'a log line\n' });
});

test('prints a miss to stderr, with the nearest route', async () => {
  expect(await oneTrack(['/user/7'])).toMatchObject({
    code: 1,
    stdout: '',
    stderr: '{"code":404,"message":"Not Found"}\nDid you mean:\n  GET  /users/:id\n',
  });
});

test('tells the status of a failure that has no body', async () => {
  expect((await oneTrack(['HEAD', '/qqqqqq'])).stderr).toMatch(/^404 Not Found\n.*--routes lists/s);
});

test.each([
  [['/breaks'], 'half', 'the disk went away'],
  [['/missing-file', '-i'], '200 OK\ncontent-type: application/octet-stream\n\n', 'ENOENT'],
])('a stream that fails exits with 1: %j', async (args, stdout, cause) => {
  const stderr = expect.stringMatching(`^The answer broke off: .*${cause}`);
  expect(await oneTrack(args)).toMatchObject({ code: 1, stdout, stderr });
});

describe('-d @file', () => {
  const post = (content) =>
    oneTrack(['/body', '-d', '@body.json'], { cwd: folderWith({ 'body.json': content }) });

  test.each(Object.entries(SAVED_AS))('reads %s', async (_name, save) => {
    expect((await post(save('{\n"name":"Zoë 🚂"\n}\n'))).stdout).toBe('{"name":"Zoë 🚂"}\n');
  });

  test.each([
    [Buffer.from('"Zoë"', 'latin1'), 'body.json is not valid UTF-8'],
    [Buffer.from('[1]', 'utf16le'), 'body.json has NUL bytes'],
    ['', 'body.json is empty'],
  ])('refuses %o', async (content, message) => {
    const stderr = expect.stringContaining(message);
    expect(await post(content)).toMatchObject({ code: 2, stdout: '', stderr });
  });
});

test.each([
  [[], 'Give a path to call'],
  [['DELETE'], 'Give a path to call'],
  [['/users/a', 'b'], 'Quote a path that has spaces'],
  [['/echo', '--nope'], "Unknown option '--nope'. See --help"],
  [['/echo', '-H', 'no colon'], `-H takes 'name: value', not "no colon"`],
  [['/echo', '-q', 'flag'], '-q takes name=value, not "flag"'],
  [['/echo', '-d', '{a}'], 'The argument of -d is not valid JSON'],
  [['/echo', '-d', '1', '-d', '2'], 'Give --data only once'],
  [['/echo', '-d', '@nope.json'], 'Cannot read nope.json: no such file or directory'],
  [['/echo', '-d', 'a', '-H', 'content-type: multipart/form-data'], 'cannot send a multipart'],
  [['/echo', '-d', 'a=%E9', '-H', 'content-type: application/x-www-form-urlencoded'], 'not UTF-8'],
  [['/echo', '--json'], '--json does not go with a call'],
  [['/echo', '--batch', '-'], '--batch takes no method or path'],
  [['--batch', 'nope.jsonl'], 'Cannot read nope.jsonl'],
])('wrong usage is one line and exit code 2: %j', async (args, message) => {
  const { code, stdout, stderr } = await oneTrack(args);
  expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
  expect(stderr).toMatch(/^one-track: .*\n$/);
  expect(stderr).toContain(message);
});

test('--routes prints a table, or JSON', async () => {
  expect((await oneTrack(['--routes'])).stdout).toMatch(
    /^METHOD {2}PATH +NAME {2}SUMMARY\nGET {5}\/users\/:id +user {2}One user\nALL {5}\/echo\n/,
  );
  expect(JSON.parse((await oneTrack(['--routes', '--json'])).stdout).slice(0, 2)).toEqual([
    { method: 'GET', path: '/users/:id', name: 'user', summary: 'One user' },
    { method: 'ALL', path: '/echo' },
  ]);
});
